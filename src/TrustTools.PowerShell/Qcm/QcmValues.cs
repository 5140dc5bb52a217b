using System.Collections;
using System.Collections.Specialized;
using System.Globalization;
using System.Management.Automation;
using System.Net;
using TrustTools.Qcm.Data;
using TrustTools.Qcm.Model;

namespace TrustTools.PowerShell;

/// <summary>
/// From PowerShell values to comparable QCM values. A list, or an object's properties in order, is a tuple.
/// </summary>
internal static class QcmValues
{
    private const int MaxDepth = 16;

    public static Value ToValue(object? value, int depth = 0) =>
        Arguments.Unwrap(value) switch
        {
            Value { IsComparable: true } ready => ready,
            string text => OutsideText.ToValue(text),
            bool truth => new Constant(truth),
            var plain and (Guid or Uri or IPAddress or Enum or char) => new Constant(plain.ToString()!),
            IConvertible number
            and not DateTime
                when long.TryParse(
                    number.ToString(CultureInfo.InvariantCulture),
                    NumberStyles.Float,
                    CultureInfo.InvariantCulture,
                    out var whole
                ) => new Constant(whole),
            _ when value is not null
                    && (
                        Arguments.Unwrap(value) is TrustPublicKey or TrustPrivateKey
                        || Arguments.IsDeserialized<TrustPublicKey>(value)
                    ) => new Constant(KeyArguments.PublicKey(value, "Value")),
            IOrderedDictionary or PSObject when depth < MaxDepth => OutsideText.ToRow([
                .. Arguments.Entries(value, "Value").Select(entry => ToValue(entry.Value, depth + 1)),
            ]),
            IList and not byte[] when depth < MaxDepth => OutsideText.ToRow([
                .. Arguments.Items(value).Select(item => ToValue(item, depth + 1)),
            ]),
            IOrderedDictionary or PSObject or (IList and not byte[]) => throw TrustException.InvalidArgument(
                $"a value is nested deeper than the limit of {MaxDepth} levels"
            ),
            _ => throw TrustException.InvalidArgument(
                $"{Arguments.Describe(value)} is not a QCM value: use a string, whole number, Boolean, key, "
                    + "or an array of those"
            ),
        };
}
