using TrustTools.Text;

namespace TrustTools.Graphs;

/// <summary>Turns any text into a few short printable lines without secrets.</summary>
internal static class Label
{
    private const int Width = 44;
    private const int MaxLength = 240;
    private const int MaxParagraphs = 12;

    public static string[] Lay(IEnumerable<string?> paragraphs)
    {
        var all = paragraphs.OfType<string>().ToArray();
        var shown =
            all.Length <= MaxParagraphs
                ? all
                : [.. all[..(MaxParagraphs - 1)], $"... and {Display.Number(all.Length - MaxParagraphs + 1)} more"];
        return [.. shown.Select(Clean).SelectMany(Wrap)];
    }

    // Masking comes first, since a secret that has been cut no longer looks like one. XML has no U+FFFE, U+FFFF or half
    // of a pair.
    private static string Clean(string text) =>
        string.Concat(
                Display
                    .Printable(
                        Display.Shorten(Secrets.Mask(text), MaxLength).ReplaceLineEndings(" ").Replace('\t', ' ')
                    )
                    .EnumerateRunes()
                    .Select(rune => rune.Value is 0xFFFE or 0xFFFF ? "\uFFFD" : rune.ToString())
            )
            .Trim();

    private static IEnumerable<string> Wrap(string text)
    {
        while (text.Length > Width)
        {
            var end = text.LastIndexOf(' ', Width);
            if (end <= 0)
            {
                end = char.IsLowSurrogate(text[Width]) ? Width - 1 : Width;
            }

            yield return text[..end].TrimEnd();
            text = text[end..].TrimStart();
        }

        if (text.Length > 0)
        {
            yield return text;
        }
    }
}
