using System.Globalization;

namespace TrustTools.Text;

/// <summary>Wording shared by reasons and error messages.</summary>
internal static class Display
{
    private const string Ellipsis = "...";
    private const int DefaultMaxLength = 160;

    // Enough to recognise a secret that starts just before the cut.
    private const long SecretLookahead = 200;

    public static string Time(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);

    public static string Number(long value) => value.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => $"{Number(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>"a", "a and b", "a, b and c".</summary>
    public static string List(IEnumerable<string> items, string conjunction = "and")
    {
        var all = items.ToArray();
        return all.Length < 2 ? string.Concat(all) : $"{string.Join(", ", all[..^1])} {conjunction} {all[^1]}";
    }

    /// <summary>Masks a secret before cutting it, since its start alone could not be recognised later.</summary>
    public static string Shorten(string text, int maxLength = DefaultMaxLength)
    {
        if (text.Length <= maxLength)
        {
            return text;
        }

        var masked = Secrets.MaskCredentials(text[..(int)Math.Min(text.Length, maxLength + SecretLookahead)]);
        var kept = maxLength - Ellipsis.Length;
        var splitsPair = char.IsHighSurrogate(text[kept - 1]);
        return masked[..(splitsPair ? kept - 1 : kept)] + Ellipsis;
    }

    /// <summary>
    /// Replaces control characters, so that a requester's text cannot forge a log line or drive a terminal.
    /// </summary>
    public static string Printable(string text) =>
        text.Any(IsControl) ? string.Concat(text.Select(c => IsControl(c) ? '\uFFFD' : c)) : text;

    private static bool IsControl(char c) =>
        char.IsControl(c) || c is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
}
