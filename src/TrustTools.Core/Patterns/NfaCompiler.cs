using System.Diagnostics;
using TrustTools.Limits;
using TrustTools.Text;

namespace TrustTools.Patterns;

/// <summary>
/// Thompson's construction. Every node knows its size, so each can be written to its place from a work list, without
/// recursion.
/// </summary>
internal sealed class NfaCompiler
{
    // Covers the state itself and the matcher's working memory for it.
    private const int StepsPerState = 4;

    private readonly NfaState[] _states;
    private readonly Stack<(PatternNode Node, int Start)> _pending = new();

    private NfaCompiler(int stateCount) => _states = new NfaState[stateCount];

    public static NfaState[] Compile(PatternNode root, WorkBudget budget)
    {
        if (root.StateCount > Nfa.MaxStates)
        {
            throw new LimitExceededException("PatternSize", Display.Count(Nfa.MaxStates, "regular expression state"));
        }

        budget.Spend((long)root.StateCount * StepsPerState);
        var compiler = new NfaCompiler(root.StateCount + 1);
        compiler._states[compiler.Place(root, 0)] = new(NfaOperation.Accept);
        while (compiler._pending.TryPop(out var next))
        {
            compiler.Write(next.Node, next.Start);
        }

        return compiler._states;
    }

    /// <summary>Reserves the node's states and returns the first state after them.</summary>
    private int Place(PatternNode node, int start)
    {
        _pending.Push((node, start));
        return start + node.StateCount;
    }

    private void Write(PatternNode node, int at)
    {
        switch (node)
        {
            case LiteralNode literal:
                _states[at] = new(NfaOperation.Literal, literal.CodePoint);
                break;
            case SetNode set:
                _states[at] = new(NfaOperation.Set, Set: set.Set);
                break;
            case AnchorNode anchor:
                _states[at] = new(NfaOperation.Anchor, (int)anchor.Anchor, anchor.WordCharacters);
                break;
            case SequenceNode sequence:
                foreach (var item in sequence.Items)
                {
                    at = Place(item, at);
                }

                break;
            case ChoiceNode choice:
                WriteChoice(choice, at);
                break;
            case RepeatNode repeat:
                WriteRepeat(repeat, at);
                break;
            default:
                throw new UnreachableException();
        }
    }

    private void WriteChoice(ChoiceNode choice, int at)
    {
        var end = at + choice.StateCount;
        for (var i = 0; i < choice.Branches.Count - 1; i++)
        {
            var branchEnd = Place(choice.Branches[i], at + 1);
            _states[at] = new(NfaOperation.Fork, branchEnd + 1);
            _states[branchEnd] = new(NfaOperation.Jump, end);
            at = branchEnd + 1;
        }

        Place(choice.Branches[^1], at);
    }

    private void WriteRepeat(RepeatNode repeat, int at)
    {
        var end = at + repeat.StateCount;
        for (var i = 0; i < repeat.Min; i++)
        {
            at = Place(repeat.Body, at);
        }

        if (repeat.Max is not null)
        {
            while (at < end)
            {
                _states[at] = new(NfaOperation.Fork, end);
                at = Place(repeat.Body, at + 1);
            }
        }
        else if (repeat.Min > 0)
        {
            _states[at] = new(NfaOperation.Fork, at - repeat.Body.StateCount);
        }
        else
        {
            _states[at] = new(NfaOperation.Fork, end);
            _states[Place(repeat.Body, at + 1)] = new(NfaOperation.Jump, at);
        }
    }
}
