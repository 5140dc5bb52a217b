using System.Globalization;
using System.Text;

namespace TrustTools.Qcm.Model;

/// <summary>
/// Text without what tells two typings of one name apart. Accents stay, since they tell two names apart.
/// </summary>
internal static class FoldedText
{
    private const int CombiningDotAbove = 0x0307;

    // What a wrong split, a CSV file read as plain lines, Markdown or Excel's ="007" leaves around a value.
    private static readonly char[] Wrapping = [',', ';', '|', '"', '\'', '`', '*', '='];

    public static string Of(string text)
    {
        var isPlain = !text.AsSpan().ContainsAnyExceptInRange('!', '~');
        return (isPlain ? text.ToLowerInvariant() : FoldUnicode(text)).Trim(Wrapping);
    }

    private static string FoldUnicode(string text)
    {
        // Passing through runes replaces an unpaired surrogate, which cannot be normalized.
        var visible = string.Concat(text.EnumerateRunes().Where(rune => !IsUnseen(rune)));
        var folded = new StringBuilder(visible.Length);
        foreach (var rune in visible.Normalize(NormalizationForm.FormKD).EnumerateRunes())
        {
            // The Turkish dotted capital I decomposes to an I and a dot.
            var isDotOfI = rune.Value == CombiningDotAbove && folded.Length > 0 && folded[^1] == 'i';
            if (!IsUnseen(rune) && !isDotOfI)
            {
                folded.Append(Fold(rune));
            }
        }

        return folded.ToString();
    }

    private static string Fold(Rune rune) =>
        rune.Value switch
        {
            'ß' or 'ẞ' => "ss",
            'ı' => "i",
            '\u2212' or (>= '\u2010' and <= '\u2015') => "-",
            '\u02BC' or (>= '\u2018' and <= '\u201B') => "'",
            >= '\u201C' and <= '\u201F' => "\"",
            _ when Rune.IsDigit(rune) => Rune.GetNumericValue(rune).ToString(CultureInfo.InvariantCulture),

            // By way of the capital, because some letters have two small forms.
            _ => Rune.ToLowerInvariant(Rune.ToUpperInvariant(rune)).ToString(),
        };

    private static bool IsUnseen(Rune rune) =>
        Rune.IsWhiteSpace(rune)
        || Rune.GetUnicodeCategory(rune) is UnicodeCategory.Control or UnicodeCategory.Format
        || IsFillerOrSelector(rune.Value);

    // Unicode classes these as letters, marks or nothing at all, but none has a glyph.
    private static bool IsFillerOrSelector(int codePoint) =>
        codePoint
            is 0x034F
                or 0x115F
                or 0x1160
                or 0x17B4
                or 0x17B5
                or 0x2800
                or 0x3164
                or 0xFFA0
                or 0xFFFE
                or (>= 0x180B and <= 0x180F)
                or (>= 0xFE00 and <= 0xFE0F)
                or (>= 0xE0100 and <= 0xE01EF);
}
