using System.Globalization;
using System.Management.Automation;
using System.Net;
using System.Numerics;
using TrustTools.KeyNote.Declarations;
using TrustTools.KeyNote.Model;
using TrustTools.Text;

namespace TrustTools.PowerShell;

/// <summary>Action attributes from a hashtable, an object or files. A later file overrides an earlier one.</summary>
internal sealed class AttributeValues
{
    // A piped object has properties of every type, so one without a text form is an error only when a policy reads it.
    private readonly Dictionary<string, (string? Bytes, object? Given)> _values = [];
    private Dictionary<string, string>? _namesByFolding;

    public bool IsEmpty => _values.Count == 0;

    public IEnumerable<KeyValuePair<string, string>> WithText =>
        _values
            .Where(entry => entry.Value.Bytes is not null)
            .OrderBy(entry => entry.Key, StringComparer.Ordinal)
            .Select(entry => KeyValuePair.Create(entry.Key, entry.Value.Bytes!));

    /// <summary>
    /// The text of a value, the same in every culture and never with an exponent; null when it has none.
    /// </summary>
    public static string? ToText(object? value) =>
        Arguments.Unwrap(value) switch
        {
            null => "",
            string text => text,
            bool truth => truth ? "true" : "false",
            double number => double.IsFinite(number) ? NumberText.From(number) : null,
            float number => float.IsFinite(number) ? NumberText.From(number) : null,
            DateTime or DateTimeOffset => TimeArguments
                .Moment(value, "Attribute")
                .UtcDateTime.ToString(DeclaredValues.DateFormat, CultureInfo.InvariantCulture),
            var plain and (IConvertible or BigInteger or Guid or Uri or IPAddress or Version) => Convert.ToString(
                plain,
                CultureInfo.InvariantCulture
            ),
            TrustPublicKey or TrustPrivateKey => KeyNoteArguments.Principal(value, "Attribute"),
            _ => null,
        };

    public static Func<string, string?> Lookup(ScriptBlock script) =>
        name =>
            Callback.Invoke(script, name) switch
            {
                [] => "",
                [var only] => ToText(only) is { } text
                    ? ByteText.From(text)
                    : throw NoText(name, Arguments.Describe(only)),
                var several => throw NoText(name, $"{several.Length} values"),
            };

    public void Add(object? table, string parameter)
    {
        foreach (var (name, value) in Arguments.Entries(table, parameter))
        {
            if (name.StartsWith('_'))
            {
                throw TrustException.InvalidArgument(
                    $"The attribute name '{name}' starts with '_', which KeyNote reserves."
                );
            }

            var bytes = ToText(value) is { } text ? ByteText.From(text) : null;
            _values[name] = (bytes, value);
        }
    }

    public void AddBytes(Dictionary<string, string> values)
    {
        foreach (var (name, bytes) in values)
        {
            _values[name] = (bytes, null);
        }
    }

    public string? Find(string name) =>
        _values.TryGetValue(name, out var value)
            ? value.Bytes ?? throw NoText(name, Arguments.Describe(value.Given))
            : null;

    public bool Has(string name) => _values.ContainsKey(name);

    public bool IsNumber(string name) => IsNumeric(_values[name].Given);

    public static bool IsNumeric(object? value) =>
        Arguments.Unwrap(value)
            is sbyte
                or byte
                or short
                or ushort
                or int
                or uint
                or long
                or ulong
                or float
                or double
                or decimal
                or BigInteger;

    /// <summary>A name that differs from this one at most in case or spacing. Ask only once all are added.</summary>
    public string? FindAlike(string name)
    {
        _namesByFolding ??= _values.Keys.DistinctBy(NameFolding.Fold).ToDictionary(NameFolding.Fold);
        return _namesByFolding.GetValueOrDefault(NameFolding.Fold(name));
    }

    private static TrustException NoText(string name, string type) =>
        TrustException.InvalidArgument(
            $"The attribute '{name}' is {type}, which has no text form; convert it to a string."
        );
}
