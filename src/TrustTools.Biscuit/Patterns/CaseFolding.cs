using TrustTools.Limits;
using TrustTools.Patterns;

namespace TrustTools.Biscuit.Patterns;

/// <summary>
/// Unicode simple case folding, from our own table so that neither the culture nor the runtime's version matters.
/// </summary>
internal static class CaseFolding
{
    // Every ordered pair of code points that differ only by case, sorted by the first.
    private static readonly Lazy<(int CodePoint, int Variant)[]> Pairs = new(() =>
        [
            .. from cases in UnicodeTables.CaseGroups()
            from codePoint in cases
            from variant in cases
            where variant != codePoint
            orderby codePoint
            select (codePoint, variant),
        ]
    );

    /// <summary>Adds the other cases of every member, if the options ask to ignore case.</summary>
    public static CodePointSet Apply(CodePointSet set, PatternOptions options, WorkBudget budget)
    {
        if (!options.HasFlag(PatternOptions.IgnoreCase))
        {
            return set;
        }

        var highest = options.HasFlag(PatternOptions.Unicode) ? CodePointSet.MaxCodePoint : AsciiClasses.MaxCodePoint;
        var pairs = Pairs.Value;
        var added = new List<CodePointRange>();
        for (var i = 0; i < set.RangeCount; i++)
        {
            var (first, last) = set[i];
            var start = ~pairs.AsSpan().BinarySearch(new JustBefore(first));
            var next = start;
            for (; next < pairs.Length && pairs[next].CodePoint <= Math.Min(last, highest); next++)
            {
                var variant = pairs[next].Variant;
                if (variant <= highest && !set.Contains(variant))
                {
                    added.Add(new(variant, variant));
                }
            }

            budget.Spend(1 + next - start);
        }

        return added.Count == 0 ? set : set.Union(CodePointSet.Of(added, budget), budget);
    }

    /// <summary>Equals no pair, so a binary search ends at the first pair that is not below the code point.</summary>
    private readonly record struct JustBefore(int CodePoint) : IComparable<(int CodePoint, int Variant)>
    {
        public int CompareTo((int CodePoint, int Variant) other) => CodePoint <= other.CodePoint ? -1 : 1;
    }
}
