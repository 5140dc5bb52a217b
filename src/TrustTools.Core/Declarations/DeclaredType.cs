using System.Globalization;
using TrustTools.Text;

namespace TrustTools.Declarations;

/// <summary>Each is written as its name in lower case.</summary>
internal enum DeclaredKind
{
    String,
    Integer,
    Float,
    Date,
    Bool,
    Bytes,
    Any,
}

/// <summary>The type of one term or attribute.</summary>
internal sealed class DeclaredType
{
    private const string BytesPrefix = "hex:";
    private const int LongestListShown = 200;

    private static readonly string[] KindNames = Array.ConvertAll(Enum.GetNames<DeclaredKind>(), name =>
        name.ToLowerInvariant()
    );

    private readonly HashSet<object>? _listed;

    /// <param name="values">The only values that it admits, as strings or longs; null for all of its kind.</param>
    public DeclaredType(DeclaredKind kind, IReadOnlyList<object>? values = null)
    {
        Kind = kind;
        Values = values;
        _listed = values?.ToHashSet();
    }

    public DeclaredKind Kind { get; }

    public IReadOnlyList<object>? Values { get; }

    /// <summary>What it admits, worded to follow "must be".</summary>
    public string Expectation =>
        (Values, Kind) switch
        {
            (not null, _) => Display.Shorten(Display.List(Values.Select(Print), "or"), LongestListShown),
            (_, DeclaredKind.Integer) => "an integer",
            (_, DeclaredKind.Float) => "a number, such as 12.5",
            (_, DeclaredKind.Date) => "a date, such as 2030-01-31T08:00:00Z",
            (_, DeclaredKind.Bool) => "true or false",
            (_, DeclaredKind.Bytes) => "bytes, such as hex:00ff",
            (_, DeclaredKind.String) => "a string",
            _ => "any value",
        };

    public static string NameOf(DeclaredKind kind) => KindNames[(int)kind];

    public static string Quote(string text) =>
        $"\"{text.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\n", "\\n")}\"";

    /// <summary>Whether a string or a long is among its values, if it lists any.</summary>
    public bool Lists(object value) => _listed is null || _listed.Contains(value);

    /// <summary>
    /// The string, long, double, moment, Boolean or bytes that the text spells, in any culture; null when it spells no
    /// value of this type.
    /// </summary>
    public object? Read(string text)
    {
        var value = Kind switch
        {
            DeclaredKind.Integer => ReadInteger(text),
            DeclaredKind.Float => ReadFloat(text),
            DeclaredKind.Date => IsoTime.TryParse(text),
            DeclaredKind.Bool => ReadBool(text),
            DeclaredKind.Bytes => ReadBytes(text.Trim()),
            _ => (object?)text,
        };
        return value is not null && Lists(value) ? value : null;
    }

    public override string ToString() => Values is null ? NameOf(Kind) : string.Join(" | ", Values.Select(Print));

    private static string Print(object value) =>
        value is string text ? Quote(text) : ((long)value).ToString(CultureInfo.InvariantCulture);

    private static long? ReadInteger(string text) =>
        long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var number) ? number : null;

    private static double? ReadFloat(string text)
    {
        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        return isNumber && double.IsFinite(number) ? number : null;
    }

    private static bool? ReadBool(string text) => bool.TryParse(text, out var truth) ? truth : null;

    private static byte[]? ReadBytes(string text)
    {
        // Blank text is a cell that was not filled in, and not a value of no bytes.
        var digits = text.StartsWith(BytesPrefix, StringComparison.OrdinalIgnoreCase)
            ? text[BytesPrefix.Length..]
            : text;
        return text.Length == 0 ? null : HexText.TryDecode(digits);
    }
}
