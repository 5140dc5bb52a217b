using System.Text.RegularExpressions;
using TrustTools.Qcm.Data;
using TrustTools.Qcm.Evaluation;
using TrustTools.Qcm.Model;
using TrustTools.Qcm.Syntax;
using TrustTools.Text;

namespace TrustTools.Qcm.Publishing;

/// <summary>Finds the entries of a set that another machine is unlikely to match as they were meant.</summary>
internal static partial class OddEntries
{
    private static readonly QcmPrinter Printer = new(KeyNames.None, isForPeople: true);

    /// <summary>At most one warning of each kind.</summary>
    public static IEnumerable<string> Find(SetName name, SetValue set)
    {
        if (set.Leeway is { Loose.Count: > 0, Shapes: { } shapes } && !shapes.Any(shape => shape is Constant))
        {
            yield return $"{name} is published with rows of several values, so it clears no single value. "
                + "If a column only holds remarks, leave it out; if the rows are meant, ignore this.";
        }

        var entries = set.Listed.Where(entry => set.Leeway?.Guesses?.ContainsKey(entry) != true);
        var odd = entries
            .Where(entry => entry.Strings.Any(text => FindOddity(text, name.IsNegative) is not null))
            .ToArray();
        if (odd.Length > 0)
        {
            yield return Describe(name, set, odd);
        }
    }

    private static string Describe(SetName name, SetValue set, Value[] odd)
    {
        var first = odd[0];
        var oddity = first.Strings.Select(text => FindOddity(text, name.IsNegative)).First(found => found is not null);
        var others = odd.Length > 1 ? $" So may {Display.Number(odd.Length - 1)} more." : "";
        var who = set.Leeway?.FindEntry(first) is null
            ? "verifiers compare it exactly"
            : "verifiers that run TrustTools 0.1.0 compare it exactly";
        return $"The entry {NearMiss.Reveal(Printer.Print(first))} of {name} may not match as meant: it {oddity}, "
            + $"and {who}.{others}";
    }

    private static string? FindOddity(string text, bool isNegative)
    {
        if (OutsideText.Seen(text) != text || text.Contains('\uFFFD'))
        {
            return "holds stray spaces, or invisible or damaged characters";
        }

        if (PastedText.Likeness(text) != text)
        {
            return "is not in the usual Unicode form";
        }

        if (Spelling.FindPublicKey(text) is not null)
        {
            return "is a key written as text";
        }

        if (Guid.TryParse(text, out var guid) && text.Contains('-') && text != guid.ToString())
        {
            return "is a GUID that is not in lower case without braces";
        }

        return isNegative && PaddedNumber().IsMatch(text) ? "is a number with leading zeros or a plus sign" : null;
    }

    // Longer runs of digits are serial numbers, which are text.
    [GeneratedRegex(@"\A[0+][0-9]{1,18}\z")]
    private static partial Regex PaddedNumber();
}
