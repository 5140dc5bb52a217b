using System.Globalization;
using TrustTools.Qcm.Model;
using TrustTools.Qcm.Syntax;
using TrustTools.Text;

namespace TrustTools.Qcm.Evaluation;

/// <summary>A value that negative data kept out although it may not name it.</summary>
/// <param name="Set">The name or expression that has the entry.</param>
/// <param name="Guess">Why the entry counts although the data may not have meant it; null when it did.</param>
internal sealed record NearMiss(Value Value, Value Entry, string Set, string? Guess)
{
    public string Describe(QcmPrinter printer)
    {
        var value = printer.Print(Value);
        var entry = printer.Print(Entry);
        if (Value.Equals(Entry))
        {
            return $"{entry} in {Set} {Guess}";
        }

        var difference = $"{Reveal(value)} differs only in spelling from {Reveal(entry)} in {Set}";
        return Guess is null
            ? $"{difference} (Exact = $true in its -Data entry tells them apart)"
            : $"{difference}, which {Guess}";
    }

    /// <summary>Writes the characters that make two texts differ unseen as escapes.</summary>
    public static string Reveal(string text) =>
        string.Concat(text.Select(c => IsHidden(c) ? $"\\u{(int)c:x4}" : c.ToString()));

    private static bool IsHidden(char c) =>
        PastedText.IsOdd(c) || char.GetUnicodeCategory(c) == UnicodeCategory.NonSpacingMark;
}
