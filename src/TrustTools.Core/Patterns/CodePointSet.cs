using TrustTools.Limits;

namespace TrustTools.Patterns;

/// <summary>The code points from <paramref name="First"/> to <paramref name="Last"/>, both included.</summary>
internal readonly record struct CodePointRange(int First, int Last);

/// <summary>An immutable set of code points.</summary>
internal sealed class CodePointSet
{
    public const int MaxCodePoint = 0x10FFFF;

    private const int StepsPerSet = 8;
    private const int StepsToMergeRange = 2;
    private const int ComparisonsPerStep = 4;

    // Ascending points at which membership flips, starting from "outside".
    private readonly int[] _edges;
    private readonly ulong _firstAsciiHalf;
    private readonly ulong _secondAsciiHalf;

    private CodePointSet(int[] edges)
    {
        _edges = edges;
        UInt128 ascii = 0;
        for (var i = 0; i < edges.Length && edges[i] < 128; i++)
        {
            ascii ^= UInt128.MaxValue << edges[i];
        }

        _firstAsciiHalf = (ulong)ascii;
        _secondAsciiHalf = (ulong)(ascii >> 64);
    }

    public static CodePointSet Empty { get; } = new([]);

    public static CodePointSet All { get; } = new([0, MaxCodePoint + 1]);

    public int RangeCount => _edges.Length / 2;

    public CodePointRange this[int index] => new(_edges[2 * index], _edges[(2 * index) + 1] - 1);

    /// <summary>Builds a set from ranges in any order, which may overlap.</summary>
    public static CodePointSet Of(IReadOnlyCollection<CodePointRange> ranges, WorkBudget budget)
    {
        var stepsToSortOne = int.Log2(ranges.Count) / ComparisonsPerStep;
        budget.Spend(StepsPerSet + ((long)ranges.Count * (StepsToMergeRange + stepsToSortOne)));
        var sorted = ranges.ToArray();
        Array.Sort(sorted, static (left, right) => left.First.CompareTo(right.First));
        var edges = new List<int>(2 * sorted.Length);
        foreach (var (first, last) in sorted)
        {
            if (edges.Count > 0 && first <= edges[^1])
            {
                edges[^1] = Math.Max(edges[^1], last + 1);
            }
            else
            {
                edges.Add(first);
                edges.Add(last + 1);
            }
        }

        return new([.. edges]);
    }

    /// <summary>Builds a constant from pairs of first and last characters: "09af" is 0 to 9 and a to f.</summary>
    public static CodePointSet OfPairs(string pairs) =>
        Of([.. pairs.Chunk(2).Select(pair => new CodePointRange(pair[0], pair[1]))], WorkBudget.Unlimited());

    public bool Contains(int codePoint)
    {
        if (codePoint < 128)
        {
            return (((codePoint < 64 ? _firstAsciiHalf : _secondAsciiHalf) >> codePoint) & 1) != 0;
        }

        var found = _edges.AsSpan().BinarySearch(codePoint);
        var edgesPassed = found >= 0 ? found + 1 : ~found;
        return edgesPassed % 2 == 1;
    }

    public CodePointSet Union(CodePointSet other, WorkBudget budget)
    {
        if (RangeCount == 0)
        {
            return other;
        }

        return other.RangeCount == 0 ? this : Combine(other, static (left, right) => left || right, budget);
    }

    public CodePointSet Intersect(CodePointSet other, WorkBudget budget) =>
        Combine(other, static (left, right) => left && right, budget);

    public CodePointSet Except(CodePointSet other, WorkBudget budget) =>
        Combine(other, static (left, right) => left && !right, budget);

    public CodePointSet SymmetricExcept(CodePointSet other, WorkBudget budget) =>
        Combine(other, static (left, right) => left != right, budget);

    public CodePointSet Complement(WorkBudget budget) => All.Except(this, budget);

    private CodePointSet Combine(CodePointSet other, Func<bool, bool, bool> keeps, WorkBudget budget)
    {
        budget.Spend(StepsPerSet + RangeCount + other.RangeCount);
        var edges = new int[_edges.Length + other._edges.Length];
        int left = 0,
            right = 0,
            count = 0;
        while (left + right < edges.Length)
        {
            var leftEdge = left < _edges.Length ? _edges[left] : int.MaxValue;
            var rightEdge = right < other._edges.Length ? other._edges[right] : int.MaxValue;
            var edge = Math.Min(leftEdge, rightEdge);
            left += leftEdge == edge ? 1 : 0;
            right += rightEdge == edge ? 1 : 0;
            if (keeps(left % 2 == 1, right % 2 == 1) != (count % 2 == 1))
            {
                edges[count++] = edge;
            }
        }

        return new(edges[..count]);
    }
}
