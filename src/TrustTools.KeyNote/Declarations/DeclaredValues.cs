using System.Globalization;
using TrustTools.Declarations;
using TrustTools.KeyNote.Evaluation;
using TrustTools.KeyNote.Model;
using TrustTools.Text;

namespace TrustTools.KeyNote.Declarations;

/// <summary>One value of an attribute.</summary>
/// <param name="Bytes">Its text; null when it has none.</param>
/// <param name="IsNumber">Whether it is known to be a number, and not text that looks like one.</param>
internal readonly record struct AttributeValue(string? Bytes, bool IsNumber = false);

/// <summary>The text in which conditions see a value of each declared type.</summary>
internal static class DeclaredValues
{
    public const string DateFormat = "yyyyMMddHHmmss";

    /// <summary>Null when the value is not of the type.</summary>
    public static AttributeValue? Convert(DeclaredType type, AttributeValue given)
    {
        if (given.Bytes is null)
        {
            return null;
        }

        var text = ByteText.ToText(given.Bytes);
        var bytes = type.Kind switch
        {
            DeclaredKind.Integer => ToInteger(type, given.IsNumber ? WithoutZeroFraction(text) : text),
            DeclaredKind.Float => ToFloat(type, text),
            DeclaredKind.Date => ToDate(type, text),
            DeclaredKind.Bool => ToBool(type, text),
            _ => type.Read(text) is null ? null : given.Bytes,
        };
        return bytes is null ? null : new AttributeValue(bytes, given.IsNumber || type.Kind == DeclaredKind.Integer);
    }

    /// <summary>What the type admits, worded to follow "must be".</summary>
    public static string Expectation(DeclaredType type) =>
        type switch
        {
            { Kind: DeclaredKind.Integer, Values: null } => "an integer of at most 32 bits",
            { Kind: DeclaredKind.Any } => "a value that has a text form",
            _ => Passphrases.MaskSource(type.Expectation),
        };

    // @ fails on a larger one.
    private static string? ToInteger(DeclaredType type, string text) =>
        type.Read(text) is long number and >= int.MinValue and <= int.MaxValue
            ? number.ToString(CultureInfo.InvariantCulture)
            : null;

    // A decimal keeps its scale, so 50 can arrive as 50.00.
    private static string WithoutZeroFraction(string number) =>
        number.Contains('.') ? number.TrimEnd('0').TrimEnd('.') : number;

    private static string? ToFloat(DeclaredType type, string text)
    {
        if (type.Read(text) is not double number)
        {
            return null;
        }

        // Digits that KeyNote can read are kept, since rounding them could cross a bound.
        var trimmed = text.Trim();
        return Arithmetic.TryConvert(ValueKind.Float, trimmed) is null ? NumberText.From(number) : trimmed;
    }

    private static string? ToDate(DeclaredType type, string text)
    {
        var culture = CultureInfo.InvariantCulture;
        if (DateTime.TryParseExact(text, DateFormat, culture, DateTimeStyles.None, out _))
        {
            return text;
        }

        return type.Read(text) is DateTimeOffset moment ? moment.UtcDateTime.ToString(DateFormat, culture) : null;
    }

    private static string? ToBool(DeclaredType type, string text) =>
        type.Read(text) switch
        {
            true => "true",
            false => "false",
            _ => null,
        };
}
