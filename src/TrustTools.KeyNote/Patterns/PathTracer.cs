using System.Diagnostics;
using TrustTools.Limits;
using TrustTools.Patterns;

namespace TrustTools.KeyNote.Patterns;

/// <summary>Runs parts of one automaton over one text, backwards and forwards.</summary>
internal sealed class PathTracer
{
    private const int None = -1;
    private const int VisitsPerStep = 2;

    private readonly NfaState[] _states;
    private readonly string _text;
    private readonly WorkBudget _budget;

    // The forks and jumps that lead to each state, as linked lists.
    private readonly int[] _firstSource;
    private readonly int[] _nextSource;
    private readonly long[] _visitedInRound;
    private long _round = 1;
    private List<int> _current = [];
    private List<int> _next = [];

    public PathTracer(PatternNode pattern, string text, WorkBudget budget)
    {
        _states = NfaCompiler.Compile(pattern, budget);
        _text = text;
        _budget = budget;
        _visitedInRound = new long[_states.Length];
        _nextSource = new int[_states.Length];
        _firstSource = new int[_states.Length];
        Array.Fill(_firstSource, None);
        for (var state = 0; state < _states.Length; state++)
        {
            if (_states[state] is { Operation: NfaOperation.Fork or NfaOperation.Jump, Operand: var target })
            {
                _nextSource[state] = _firstSource[target];
                _firstSource[target] = state;
            }
        }
    }

    /// <summary>
    /// Finds the viable states at each position: those from which the term can finish at the end of its placement.
    /// </summary>
    public StateTable TraceBack(Placement place, bool mayEndEarly = false)
    {
        var viable = new StateTable(place, _budget);
        var first = place.FirstState;
        var exit = place.ExitState;
        for (var position = place.End; position >= place.Start; position--)
        {
            if (mayEndEarly || position == place.End)
            {
                _current.Add(exit);
            }

            for (var i = 0; i < _current.Count; i++)
            {
                var state = _current[i];
                if (!viable.Add(state, position))
                {
                    continue;
                }

                if (state > first && FallsThrough(state - 1, position))
                {
                    _current.Add(state - 1);
                }
                else if (state > first && position > place.Start && Consumes(state - 1, _text[position - 1]))
                {
                    _next.Add(state - 1);
                }

                for (var source = _firstSource[state]; source != None; source = _nextSource[source])
                {
                    if (source >= first && source < exit)
                    {
                        _current.Add(source);
                    }
                    else
                    {
                        _budget.Spend();
                    }
                }
            }

            EndRound();
        }

        return viable;
    }

    /// <summary>
    /// The longest match of a term from a position, through viable states only. Each of them leads to a match,
    /// so no text is read beyond the answer, which keeps a run of iterations linear.
    /// </summary>
    public Placement Longest(Term term, int firstState, int start, StateTable viable)
    {
        var exit = firstState + term.Size;
        var end = start;
        _current.Add(firstState);
        for (var position = start; _current.Count > 0; position++)
        {
            for (var i = 0; i < _current.Count; i++)
            {
                var state = _current[i];
                if (_visitedInRound[state] == _round || !viable.Contains(state, position))
                {
                    continue;
                }

                _visitedInRound[state] = _round;
                if (state == exit)
                {
                    end = position;
                }
                else
                {
                    Follow(state);
                }
            }

            EndRound();
        }

        return new(term, firstState, start, end);
    }

    // A viable state has already passed its test of the text.
    private void Follow(int state)
    {
        var (operation, target, _) = _states[state];
        if (operation is NfaOperation.Fork or NfaOperation.Jump)
        {
            _current.Add(target);
        }

        if (operation != NfaOperation.Jump)
        {
            var round = operation is NfaOperation.Literal or NfaOperation.Set ? _next : _current;
            round.Add(state + 1);
        }
    }

    private void EndRound()
    {
        _budget.Spend(1 + (_current.Count / VisitsPerStep));
        _current.Clear();
        (_current, _next) = (_next, _current);
        _round++;
    }

    private bool Consumes(int state, char character) =>
        _states[state] switch
        {
            { Operation: NfaOperation.Literal, Operand: var literal } => character == literal,
            { Operation: NfaOperation.Set, Set: { } set } => set.Contains(character),
            _ => false,
        };

    private bool FallsThrough(int state, int position) =>
        _states[state].Operation switch
        {
            NfaOperation.Fork => true,
            NfaOperation.Anchor => Holds((Anchor)_states[state].Operand, position),
            _ => false,
        };

    private bool Holds(Anchor anchor, int position) =>
        anchor switch
        {
            Anchor.TextStart => position == 0,
            Anchor.TextEnd => position == _text.Length,
            Anchor.WordBoundary => IsWord(position - 1) != IsWord(position),
            Anchor.NotWordBoundary => IsWord(position - 1) == IsWord(position),
            Anchor.WordStart => !IsWord(position - 1) && IsWord(position),
            Anchor.WordEnd => IsWord(position - 1) && !IsWord(position),
            _ => throw new UnreachableException(),
        };

    private bool IsWord(int position) =>
        position >= 0 && position < _text.Length && CharacterClasses.Word.Contains(_text[position]);
}
