using System.Globalization;
using TrustTools.Qcm.Model;
using TrustTools.Text;

namespace TrustTools.Qcm.Data;

/// <summary>Text from outside the language, where a key or a number has no type of its own.</summary>
internal static class OutsideText
{
    private const int LongestQuote = 40;

    private static readonly string[] KeyPrefixes = ["ed25519/", "secp256r1/", "rsa-hex:", "dsa-hex:"];

    public static bool IsKey(string text) =>
        Array.Exists(KeyPrefixes, prefix => text.StartsWith(prefix, StringComparison.OrdinalIgnoreCase));

    /// <summary>
    /// Whether the text is an integer as that integer is printed, so that nothing is lost by reading it as one.
    /// </summary>
    public static bool IsInteger(string text) =>
        long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var number)
        && number.ToString(CultureInfo.InvariantCulture) == text;

    /// <summary>The text as a person sees it.</summary>
    public static string Seen(string text) => PastedText.AsSeen(text).Trim();

    /// <summary>The text of a public key is that key; anything else is a string.</summary>
    public static Constant ToValue(string text)
    {
        var seen = Seen(text);
        return new Constant(IsKey(seen) ? TrustPublicKey.Parse(seen.ToLowerInvariant()) : text);
    }

    /// <summary>A row of CSV cells as a person reads it: trimmed, and with plain integers as integers.</summary>
    public static Value AsCells(Value row) => ReplaceStrings(row, text =>
        {
            var seen = Seen(text);
            return IsInteger(seen) ? long.Parse(seen, CultureInfo.InvariantCulture) : seen;
        });

    /// <summary>
    /// The value with something else for each string in it, or the very same value if nothing changes.
    /// </summary>
    public static Value ReplaceStrings(Value value, Func<string, object> replace)
    {
        switch (value)
        {
            case Constant { Content: string text }:
                var content = replace(text);
                return text.Equals(content) ? value : new Constant(content);
            case TupleValue tuple:
                var items = Array.ConvertAll(tuple.Items, item => ReplaceStrings(item, replace));
                return items.SequenceEqual(tuple.Items) ? value : new TupleValue(items);
            default:
                return value;
        }
    }

    /// <summary>A row of one cell is that cell.</summary>
    public static Value ToRow(Value[] cells) =>
        cells.Length switch
        {
            0 => throw TrustException.InvalidArgument("a row has no values"),
            1 => cells[0],
            _ => new TupleValue(cells),
        };

    /// <summary>The start of a cell, for a message.</summary>
    public static string Quote(string cell) =>
        $"'{Display.Printable(Display.Shorten(Secrets.Mask(cell), LongestQuote))}'";
}
