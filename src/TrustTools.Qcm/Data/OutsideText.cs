using System.Globalization;
using TrustTools.Qcm.Model;

namespace TrustTools.Qcm.Data;

/// <summary>Text from outside the language, where a key or a number has no type of its own.</summary>
internal static class OutsideText
{
    /// <summary>The text of a public key is that key; anything else is a string.</summary>
    public static Constant ToValue(string text) =>
        new(Array.Exists(["ed25519/", "secp256r1/", "rsa-hex:", "dsa-hex:"], prefix => text.StartsWith(prefix, StringComparison.Ordinal)) ? TrustPublicKey.Parse(text) : text);

    /// <summary>The same value with each string that spells an integer read as that integer.</summary>
    public static Value AsNumbers(Value value) => value switch
    {
        Constant { Content: string text } when long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var number)
            && number.ToString(CultureInfo.InvariantCulture) == text => new Constant(number),
        TupleValue tuple => new TupleValue(Array.ConvertAll(tuple.Items, AsNumbers)),
        _ => value,
    };

    /// <summary>A negative set holds both readings, since "2" failing to revoke 2 would let it in.</summary>
    public static SetValue ToSet(IEnumerable<Value> rows, bool isNegative) => new([.. isNegative ? rows.SelectMany(row => new[] { row, AsNumbers(row) }) : rows]);

    /// <summary>A row of one cell is that cell.</summary>
    public static Value ToRow(Value[] cells) => cells.Length switch
    {
        0 => throw TrustException.InvalidArgument("a row has no values"),
        1 => cells[0],
        _ => new TupleValue(cells),
    };
}
