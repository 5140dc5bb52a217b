using TrustTools.Patterns;

namespace TrustTools.KeyNote.Patterns;

/// <summary>
/// A part of a pattern as it was written. It keeps the groups, which <see cref="Pattern"/> simplifies away.
/// </summary>
internal class Term(PatternNode pattern, bool hasGroups = false)
{
    public PatternNode Pattern { get; } = pattern;

    public bool HasGroups { get; } = hasGroups;

    /// <summary>How many consecutive states of the automaton belong to the term.</summary>
    public int Size => Pattern.StateCount;
}

internal sealed class GroupTerm(int index, Term body) : Term(body.Pattern, true)
{
    public int Index { get; } = index;

    public Term Body { get; } = body;
}

internal sealed class SequenceTerm(Term[] items)
    : Term(SequenceNode.Of(items.Select(item => item.Pattern)), items.Any(item => item.HasGroups))
{
    public Term[] Items { get; } = items;
}

internal sealed class ChoiceTerm(Term[] branches)
    : Term(ChoiceNode.Of([.. branches.Select(branch => branch.Pattern)]), branches.Any(branch => branch.HasGroups))
{
    public Term[] Branches { get; } = branches;
}

internal sealed class RepeatTerm(Term body, int min, int? max)
    : Term(RepeatNode.Of(body.Pattern, (uint)min, (uint?)max), body.HasGroups)
{
    public Term Body { get; } = body;

    public int Min { get; } = min;

    /// <summary>
    /// Where, counted from the term's first state, <see cref="NfaCompiler"/> puts the copy of the body that runs an
    /// iteration.
    /// </summary>
    public int OffsetOf(int iteration)
    {
        if (iteration < Min)
        {
            return iteration * Body.Size;
        }

        if (max is null)
        {
            return Min == 0 ? 1 : (Min - 1) * Body.Size;
        }

        // A fork stands before each optional copy.
        return (iteration * Body.Size) + (iteration - Min) + 1;
    }
}
