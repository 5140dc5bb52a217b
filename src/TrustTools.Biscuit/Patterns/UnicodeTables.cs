using System.Text;
using TrustTools.Limits;
using TrustTools.Patterns;

namespace TrustTools.Biscuit.Patterns;

/// <summary>
/// Reads the data written by tools/unicode-tables, whose script describes the format. A table is decoded once, on first
/// use, and charged to no evaluation: the data is fixed, and charging its first user would make step counts vary.
/// </summary>
internal static partial class UnicodeTables
{
    // The digits are letters, and a lower-case one ends its number.
    private const int Radix = 26;

    private static readonly Dictionary<string, Lazy<CodePointSet>> Sets = IndexSets();

    public static CodePointSet? Find(string property, string value) =>
        Sets.GetValueOrDefault($"{property}={value}")?.Value;

    /// <summary>The groups of code points that differ only by case.</summary>
    public static IEnumerable<int[]> CaseGroups() =>
        Encoding.ASCII.GetString(CaseData).Split([';', '\n']).Select(DecodeAscending);

    private static Dictionary<string, Lazy<CodePointSet>> IndexSets()
    {
        var sets = new Dictionary<string, Lazy<CodePointSet>>(StringComparer.Ordinal);
        foreach (var line in Encoding.ASCII.GetString(SetData).Split('\n'))
        {
            var fields = line.Split(':');
            var set = new Lazy<CodePointSet>(() => DecodeSet(fields[1]));
            foreach (var key in fields[0].Split(' '))
            {
                sets.Add(key, set);
            }
        }

        return sets;
    }

    private static CodePointSet DecodeSet(string text)
    {
        var edges = DecodeAscending(text);
        var ranges = new CodePointRange[edges.Length / 2];
        for (var i = 0; i < ranges.Length; i++)
        {
            ranges[i] = new(edges[2 * i], edges[(2 * i) + 1] - 1);
        }

        return CodePointSet.Of(ranges, WorkBudget.Unlimited());
    }

    private static int[] DecodeAscending(string text)
    {
        var numbers = new List<int>();
        var total = 0;
        var difference = 0;
        foreach (var digit in text)
        {
            var isLast = char.IsAsciiLetterLower(digit);
            difference = (difference * Radix) + (digit - (isLast ? 'a' : 'A'));
            if (isLast)
            {
                total += difference;
                numbers.Add(total);
                difference = 0;
            }
        }

        return [.. numbers];
    }
}
