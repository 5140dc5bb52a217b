using System.Text.RegularExpressions;

namespace TrustTools.Text;

/// <summary>
/// isakmpd's <c>passphrase:</c> principals are secrets, hashed or not, and so are private keys put where a principal
/// goes.
/// </summary>
internal static partial class Passphrases
{
    private const string Prefix = "(?:passphrase(?:-[a-z0-9]+-hex)?|private-[a-z0-9]+-(?:hex|base64)):";
    private const RegexOptions Options =
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.Singleline;

    public static bool AppearIn(string text) => InValue().IsMatch(text);

    /// <summary>A decoded string, cut off where a secret begins.</summary>
    public static string MaskValue(string value) => Secrets.MaskPrivateKeys(InValue().Replace(value, "$1***"));

    /// <summary>Assertion text with each secret literal, and any joined to it, replaced by three stars.</summary>
    public static string MaskSource(string text) => InSource().Replace(text, "$1***");

    /// <summary>
    /// For text that does not parse: masks to the end of the line, since a quote may be misplaced, and keeps every
    /// offset.
    /// </summary>
    public static string MaskInPlace(string text) =>
        InBrokenSource()
            .Replace(text, match =>
                match.Groups[1].Value + string.Concat(match.Groups[2].Value.Select(c => c is '\r' or '\n' ? c : '*'))
            );

    [GeneratedRegex($"({Prefix}).*", Options)]
    private static partial Regex InValue();

    [GeneratedRegex($"""({Prefix})((?>[^"\\\n]+|\\\r?.|"\s*\.\s*")*)""", Options)]
    private static partial Regex InSource();

    [GeneratedRegex($@"({Prefix})((?>[^\\\n]+|\\\r?.)*)", Options)]
    private static partial Regex InBrokenSource();
}
