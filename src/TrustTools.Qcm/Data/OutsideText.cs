using System.Globalization;
using TrustTools.Qcm.Model;
using TrustTools.Text;

namespace TrustTools.Qcm.Data;

/// <summary>Text from outside the language, where a key or a number has no type of its own.</summary>
internal static class OutsideText
{
    private const int MaxReadings = 256;

    private static readonly string[] KeyPrefixes = ["ed25519/", "secp256r1/", "rsa-hex:", "dsa-hex:"];

    public static bool IsKey(string text) => Array.Exists(KeyPrefixes, prefix => text.StartsWith(prefix, StringComparison.OrdinalIgnoreCase));

    /// <summary>Whether the text is an integer as that integer is printed, so that nothing is lost by reading it as one.</summary>
    public static bool IsInteger(string text) =>
        long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var number) && number.ToString(CultureInfo.InvariantCulture) == text;

    /// <summary>The text of a public key is that key; anything else is a string.</summary>
    public static Constant ToValue(string text) => new(Seen(text) is var seen && IsKey(seen) ? TrustPublicKey.Parse(seen.ToLowerInvariant()) : text);

    /// <summary>The same value with each string that spells an integer read as that integer.</summary>
    public static Value AsNumbers(Value value) => value switch
    {
        Constant { Content: string text } when IsInteger(text) => new Constant(long.Parse(text, CultureInfo.InvariantCulture)),
        TupleValue tuple => new TupleValue(Array.ConvertAll(tuple.Items, AsNumbers)),
        _ => value,
    };

    /// <summary>A negative set holds every reading of its text, since "2" failing to revoke 2 would let it in.</summary>
    public static SetValue ToSet(IEnumerable<Value> rows, bool isNegative) => new([.. isNegative ? rows.SelectMany(Readings) : rows]);

    /// <summary>A row of one cell is that cell.</summary>
    public static Value ToRow(Value[] cells) => cells.Length switch
    {
        0 => throw TrustException.InvalidArgument("a row has no values"),
        1 => cells[0],
        _ => new TupleValue(cells),
    };

    private static string Seen(string text) => PastedText.AsSeen(text).Trim();

    private static Value[] Readings(Value value) => value switch
    {
        Constant { Content: string text } when Seen(text) is var seen && seen != text => [value, .. Readings(new Constant(seen))],
        Constant { Content: string text } when long.TryParse(text, NumberStyles.Number, CultureInfo.InvariantCulture, out var number) => [value, new Constant(number)],
        Constant { Content: string text } when bool.TryParse(text, out var truth) => [value, new Constant(truth)],
        TupleValue tuple => Combine(Array.ConvertAll(tuple.Items, Readings)),
        _ => [value],
    };

    // Counted before any is built: rows inside rows multiply.
    private static Value[] Combine(Value[][] cells)
    {
        var count = cells.Aggregate(1, (product, readings) => product * readings.Length <= MaxReadings
            ? product * readings.Length
            : throw TrustException.InvalidArgument("a row has too many cells that could be text or numbers; use JSON, and write numbers without quotes"));
        return [.. Enumerable.Range(0, count).Select(choice => new TupleValue(Array.ConvertAll(cells, readings =>
        {
            (choice, var index) = Math.DivRem(choice, readings.Length);
            return readings[index];
        })))];
    }
}
