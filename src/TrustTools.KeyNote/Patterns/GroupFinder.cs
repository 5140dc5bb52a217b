using TrustTools.Limits;

namespace TrustTools.KeyNote.Patterns;

/// <summary>
/// Finds the whole match and divides it from the top down by the POSIX rule: from left to right, each part takes the
/// longest text that lets the rest match. Each level of nesting costs at most the length of the text times the size of
/// the pattern.
/// </summary>
internal sealed class GroupFinder(PathTracer tracer, WorkBudget budget)
{
    private const int StepsPerTerm = 2;
    private const int CopiedCharactersPerStep = 4;

    private readonly Stack<Placement> _pending = new();

    public static string[] Find(Term root, int groupCount, string text, WorkBudget budget)
    {
        budget.Spend(groupCount);
        var groups = new string[groupCount];
        Array.Fill(groups, "");
        new GroupFinder(new PathTracer(root.Pattern, text, budget), budget).Fill(groups, root, text);
        return groups;
    }

    private void Fill(string[] groups, Term root, string text)
    {
        Schedule(FindMatch(root, text.Length));
        while (_pending.TryPop(out var place))
        {
            switch (place.Term)
            {
                case GroupTerm group:
                    budget.Spend((place.End - place.Start) / CopiedCharactersPerStep);
                    groups[group.Index] = text[place.Start..place.End];
                    Schedule(place with { Term = group.Body });
                    break;
                case SequenceTerm sequence:
                    Divide(sequence, place);
                    break;
                case ChoiceTerm choice:
                    Schedule(FirstMatchingBranch(choice, place));
                    break;
                case RepeatTerm repeat:
                    Schedule(LastIteration(repeat, place));
                    break;
            }
        }
    }

    // Groups in an empty match keep their empty text.
    private void Schedule(Placement place)
    {
        budget.Spend(StepsPerTerm);
        if (place.Term.HasGroups && place.End > place.Start)
        {
            _pending.Push(place);
        }
    }

    private Placement FindMatch(Term root, int textLength)
    {
        var viable = tracer.TraceBack(new(root, 0, 0, textLength), mayEndEarly: true);
        var start = 0;
        while (start < textLength && !viable.Contains(0, start))
        {
            start++;
        }

        return tracer.Longest(root, 0, start, viable);
    }

    private void Divide(SequenceTerm sequence, Placement place)
    {
        var viable = tracer.TraceBack(place);
        var state = place.FirstState;
        var position = place.Start;
        foreach (var item in sequence.Items)
        {
            var part = tracer.Longest(item, state, position, viable);
            Schedule(part);
            state = part.ExitState;
            position = part.End;
        }
    }

    private Placement FirstMatchingBranch(ChoiceTerm choice, Placement place)
    {
        var viable = tracer.TraceBack(place);
        var state = place.FirstState;

        // Every branch but the last stands between a fork and a jump.
        foreach (var branch in choice.Branches.AsSpan(..^1))
        {
            if (viable.Contains(state + 1, place.Start))
            {
                return place with { Term = branch, FirstState = state + 1 };
            }

            state += branch.Size + 2;
        }

        return place with
        {
            Term = choice.Branches[^1],
            FirstState = state,
        };
    }

    private Placement LastIteration(RepeatTerm repeat, Placement place)
    {
        var viable = tracer.TraceBack(place);
        var last = place with { End = place.Start };
        for (var iteration = 0; iteration < repeat.Min || last.End < place.End; iteration++)
        {
            last = tracer.Longest(repeat.Body, place.FirstState + repeat.OffsetOf(iteration), last.End, viable);
        }

        return last;
    }
}
