namespace TrustTools.Patterns;

/// <summary>
/// A regular expression in no particular dialect. What a node knows of its subtree is computed on construction, so
/// nothing recurses.
/// </summary>
internal abstract class PatternNode(long stateCount, bool consumesText, bool startsAtTextStart)
{
    /// <summary>The size of the node's automaton, capped so that nested counts cannot overflow.</summary>
    public int StateCount { get; } = (int)Math.Min(stateCount, Nfa.MaxStates + 1);

    /// <summary>False when the node can only match the empty string.</summary>
    public bool ConsumesText { get; } = consumesText;

    /// <summary>True when the node is known to match nowhere but at the start of the text.</summary>
    public bool StartsAtTextStart { get; } = startsAtTextStart;
}

internal sealed class LiteralNode(int codePoint) : PatternNode(1, true, false)
{
    public int CodePoint { get; } = codePoint;
}

internal sealed class SetNode(CodePointSet set) : PatternNode(1, true, false)
{
    public CodePointSet Set { get; } = set;
}

internal sealed class AnchorNode(Anchor anchor, CodePointSet? wordCharacters = null)
    : PatternNode(1, false, anchor == Anchor.TextStart)
{
    public Anchor Anchor { get; } = anchor;

    /// <summary>What words are made of, for the anchors that concern words.</summary>
    public CodePointSet? WordCharacters { get; } = wordCharacters;
}

internal sealed class SequenceNode : PatternNode
{
    private SequenceNode(PatternNode[] items)
        : base(
            items.Sum(item => (long)item.StateCount),
            items.Any(item => item.ConsumesText),
            items is [{ StartsAtTextStart: true }, ..]
        ) => Items = items;

    public static PatternNode Empty { get; } = new SequenceNode([]);

    public IReadOnlyList<PatternNode> Items { get; }

    public static PatternNode Of(IEnumerable<PatternNode> items) =>
        items.Where(item => item.StateCount > 0).ToArray() switch
        {
            [] => Empty,
            [var only] => only,
            var several => new SequenceNode(several),
        };
}

internal sealed class ChoiceNode : PatternNode
{
    private ChoiceNode(PatternNode[] branches)
        : base(
            branches.Sum(branch => branch.StateCount + 2L) - 2,
            branches.Any(branch => branch.ConsumesText),
            branches.All(branch => branch.StartsAtTextStart)
        ) => Branches = branches;

    public IReadOnlyList<PatternNode> Branches { get; }

    public static PatternNode Of(IReadOnlyList<PatternNode> branches) =>
        branches.Count == 1 ? branches[0] : new ChoiceNode([.. branches]);
}

internal sealed class RepeatNode : PatternNode
{
    private RepeatNode(PatternNode body, uint min, uint? max)
        : base(CountStates(body.StateCount, min, max), body.ConsumesText, min > 0 && body.StartsAtTextStart)
    {
        Body = body;
        Min = min;
        Max = max;
    }

    public PatternNode Body { get; }

    public uint Min { get; }

    /// <summary>Null when there is no upper bound.</summary>
    public uint? Max { get; }

    public static PatternNode Of(PatternNode body, uint min, uint? max)
    {
        // What consumes nothing holds any number of times if it holds once.
        if (max == 0 || !body.ConsumesText)
        {
            return min == 0 ? SequenceNode.Empty : body;
        }

        return min == 1 && max == 1 ? body : new RepeatNode(body, min, max);
    }

    private static long CountStates(long body, long min, long? max)
    {
        // Each optional copy has a fork before it.
        if (max is { } bound)
        {
            return (min * body) + ((bound - min) * (body + 1));
        }

        // A loop that may be skipped needs a fork and a jump; any other, one fork after its last copy.
        return min == 0 ? body + 2 : (min * body) + 1;
    }
}
