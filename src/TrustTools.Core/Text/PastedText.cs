using System.Globalization;
using System.Text;

namespace TrustTools.Text;

/// <summary>
/// The characters that mail programs and word processors put into text, which look plain or cannot be seen at all.
/// </summary>
internal static class PastedText
{
    /// <summary>The joiners are not among these, since they belong to the spelling of names in some scripts.</summary>
    public static bool IsInvisible(char c) =>
        c is '\u00AD' or '\u200B' or '\u200E' or '\u200F' or (>= '\u202A' and <= '\u202E') or '\u2060' or '\uFEFF';

    public static bool IsOdd(char c) => KindOf(c) is not null;

    /// <summary>Such as the start of a terminal's colour code, or the padding of a fixed-width export.</summary>
    public static bool IsControl(char c) => char.IsControl(c) && !char.IsWhiteSpace(c);

    public static bool IsQuote(char c) => c is (>= '\u2018' and <= '\u201F') or '\u00AB' or '\u00BB';

    /// <summary>The text as a person sees it: plain spaces, and nothing invisible.</summary>
    public static string AsSeen(string text)
    {
        if (Ascii.IsValid(text))
        {
            return text;
        }

        var seen = new StringBuilder(text.Length);
        foreach (var c in text.Where(c => !IsInvisible(c)))
        {
            seen.Append(char.GetUnicodeCategory(c) == UnicodeCategory.SpaceSeparator ? ' ' : c);
        }

        return seen.ToString();
    }

    /// <summary>
    /// The same for names that a person would take for one: accents composed, full-width letters narrowed, nothing
    /// hidden.
    /// </summary>
    public static string Likeness(string name)
    {
        // Passing through runes replaces an unpaired surrogate, which cannot be normalized.
        var plain = Ascii.IsValid(name)
            ? name
            : string.Concat(AsSeen(name).EnumerateRunes())
                .Replace('\uFFFE', '\uFFFD')
                .Normalize(NormalizationForm.FormKC);
        return (plain.Any(IsControl) ? string.Concat(plain.Where(c => !IsControl(c))) : plain).Trim();
    }

    /// <summary>Such as "a zero-width space (U+200B)".</summary>
    public static string Name(char c) =>
        c is > ' ' and <= '~' ? $"the character '{c}'" : $"{KindOf(c) ?? "a character"} (U+{(int)c:X4})";

    public static string Remedy(char c)
    {
        if (IsQuote(c))
        {
            return "Replace the typographic quote with a plain \".";
        }

        return char.GetUnicodeCategory(c) is UnicodeCategory.Format or UnicodeCategory.Control
            ? "It cannot be seen; delete it, or type the line again."
            : "Type the plain character in its place.";
    }

    /// <summary>
    /// A sentence that names the first odd character of a line of code, or nothing when there is none.
    /// </summary>
    public static string Remark(ReadOnlySpan<char> line) =>
        FindInCode(line) is { } at ? $" Column {at + 1} holds {Name(line[at])}." : "";

    /// <summary>
    /// The first odd character that no language accepts: one outside strings and comments, or the quote that should
    /// have closed a string. Odd spaces are passed over, because they separate words as well as plain ones do.
    /// </summary>
    public static int? FindInCode(ReadOnlySpan<char> line)
    {
        for (var at = 0; at < line.Length && line[at..] is not (['#', ..] or ['/', '/', ..]); at++)
        {
            if (line[at..] is ['/', '*', ..])
            {
                var length = line[at..].IndexOf("*/");
                at = length >= 0 ? at + length + 1 : line.Length;
            }
            else if (line[at] == '"')
            {
                int? quote = null;
                for (at++; at < line.Length && line[at] != '"'; at += line[at] == '\\' ? 2 : 1)
                {
                    quote = IsQuote(line[at]) ? at : quote;
                }

                if (at >= line.Length)
                {
                    return quote;
                }
            }
            else if (IsOdd(line[at]) && !char.IsWhiteSpace(line[at]))
            {
                return at;
            }
        }

        return null;
    }

    private static string? KindOf(char c) =>
        c switch
        {
            < '\u00A0' => IsControl(c) ? "a control character" : null,
            '\u00A0' or '\u202F' => "a non-breaking space",
            '\u00AD' => "a soft hyphen",
            '\u200B' => "a zero-width space",
            '\uFEFF' => "a byte-order mark",
            '\u2026' => "an ellipsis",
            '\u2212' => "a minus sign",
            >= '\u2010' and <= '\u2015' => "a typographic dash",
            >= '\u2190' and <= '\u21FF' => "an arrow",
            >= '\uFF01' and <= '\uFF5E' => "a full-width character",
            _ when IsQuote(c) => "a typographic quote",
            _ when char.IsWhiteSpace(c) => "a typographic space",
            _ => char.GetUnicodeCategory(c) == UnicodeCategory.Format ? "an invisible character" : null,
        };
}
