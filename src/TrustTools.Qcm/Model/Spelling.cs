using System.Globalization;
using System.Text.RegularExpressions;
using TrustTools.Keys;
using TrustTools.Text;

namespace TrustTools.Qcm.Model;

/// <summary>
/// Folds a value to a key that all its spellings share. Letter case, spacing, invisible characters, Unicode form, type,
/// the way a number or GUID is written and the encoding of a public key all disappear.
/// </summary>
internal static partial class Spelling
{
    // Folded text holds no control character, so these cannot be mistaken for content.
    private const char TupleStart = '\u0001';
    private const char TupleSeparator = '\u0002';
    private const char TupleEnd = '\u0003';

    public static bool AreAlike(Value one, Value other) =>
        one.Equals(other) || (one.IsComparable && other.IsComparable && KeyOf(one) == KeyOf(other));

    /// <param name="value">Must be comparable.</param>
    public static string KeyOf(Value value) =>
        value switch
        {
            TupleValue tuple => TupleStart + string.Join(TupleSeparator, tuple.Items.Select(KeyOf)) + TupleEnd,
            Constant { Content: string text } => FindPublicKey(text) is { } key ? KeyOf(key) : KeyOf(text),
            Constant { Content: TrustPublicKey key } => KeyOf(key),
            Constant { Content: bool truth } => truth ? "true" : "false",
            _ => ((long)((Constant)value).Content).ToString(CultureInfo.InvariantCulture),
        };

    /// <summary>
    /// Its key and, where a single value has a second reading that no shared key can express, that one's.
    /// </summary>
    public static string[] KeysOf(Value value) =>
        value switch
        {
            Constant { Content: TrustPublicKey key } => [KeyOf(value), KeyOf(key.Fingerprint)],
            Constant { Content: string text } when WholeOrThousands().IsMatch(text) =>
            [
                KeyOf(value),
                KeyOf(text.Replace(".", "")),
                KeyOf(text.Replace(',', '.')),
            ],
            _ => [KeyOf(value)],
        };

    /// <summary>The public key that this text is, in any format that says so itself; null for other text.</summary>
    public static TrustPublicKey? FindPublicKey(string text)
    {
        if (!StartOfKey().IsMatch(text))
        {
            return null;
        }

        try
        {
            // A CSV cell loses the quotes that mark KeyNote's folded form.
            var isFolded = text.Contains('\\') && !text.Contains('"');
            var keys = KeyReader.Default.Read(isFolded ? $"\"{text}\"" : text);
            return keys is [var only] ? only.Public : null;
        }
        catch (TrustException)
        {
            return null;
        }
    }

    // Without its algorithm, so that the bare hex of a key is one of its spellings.
    private static string KeyOf(TrustPublicKey key) => KeyOf(HexText.Encode(key.Bytes));

    private static string KeyOf(string text) => NumberText.Fold(FoldedText.Of(text));

    [GeneratedRegex(
        """\A[\s\p{Cf}"]*(?:(?:ed25519|secp256r1)/|(?:rsa|dsa|x509|ed25519|p256)-(?:hex|base64):"""
            + """|ssh-\w+\s|ecdsa-sha2-|-----BEGIN |\{\s*")""",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex StartOfKey();

    // 12.000 is twelve in one country and twelve thousand in another.
    [GeneratedRegex(@"\A\s*-?[0-9]{1,3}[.,]000\s*\z")]
    private static partial Regex WholeOrThousands();
}
