using TrustTools.Analysis;
using TrustTools.Limits;
using TrustTools.Policy.Evaluation;
using TrustTools.Policy.Model;
using TrustTools.Policy.Syntax;
using TrustTools.Text;

namespace TrustTools.Policy.Analysis;

/// <summary>Finds an inconsistent initial state, and transformations that can never apply.</summary>
internal sealed class PolicyAnalyzer(WorkBudget budget)
{
    private readonly EntityTable _entities = new();
    private readonly Evaluator _evaluator = new(budget);

    public IEnumerable<TrustFinding> Analyze(SourceText source)
    {
        var initial = new List<Stated>();
        var transformations = new Dictionary<string, Transformation>();
        var candidates = new List<Transformation>();
        new PolicyParser(source, _entities).ParsePolicy(initial, transformations, []);
        var facts = new FactIndex(initial, _entities.Count);
        if (_evaluator.FindClash(new State(facts), initial, facts.HasDenials) is { } clash)
        {
            yield return AnalyzerRules.PolicyInconsistentState.At(
                clash.Asserted.Span!.Value,
                Wording.Inconsistency(clash, _entities, "the initial state").Message.TrimEnd('.')
            );
        }

        foreach (var transformation in transformations.Values)
        {
            if (FindDefect(transformation) is { } finding)
            {
                yield return finding;
            }
            else
            {
                candidates.Add(transformation);
            }
        }

        // A file with no facts gets them from elsewhere.
        if (initial.Count == 0)
        {
            yield break;
        }

        foreach (var (transformation, unmet) in new PossibleFacts(initial, _entities, budget).FindBlocked(candidates))
        {
            yield return Never(
                AnalyzerRules.PolicyUnreachablePrecondition,
                transformation,
                unmet,
                "is made true by no fact and no possible effect"
            );
        }
    }

    private TrustFinding? FindDefect(Transformation transformation)
    {
        if (FindKindConflict(transformation) is { } conflict)
        {
            return AnalyzerRules.PolicyConflictingKinds.At(
                transformation.Span,
                $"{transformation.Name} can never apply: {conflict}"
            );
        }

        if (FindContradiction(transformation, transformation.Precondition) is { } condition)
        {
            return Never(
                AnalyzerRules.PolicyImpossiblePrecondition,
                transformation,
                condition,
                "cannot be true when the rest of the precondition is"
            );
        }

        if (FindContradiction(transformation, transformation.Effects) is { } effect)
        {
            return Never(
                AnalyzerRules.PolicyClashingEffects,
                transformation,
                effect,
                "cannot hold once all the effects are stated"
            );
        }

        return null;
    }

    private string? FindKindConflict(Transformation transformation)
    {
        var names = transformation.Parameters;
        budget.Spend((long)names.Length * transformation.Literals.Count());
        var sorts = names.Select((_, parameter) => transformation.SortsOf(parameter, _entities)).ToArray();
        var misfit = Array.IndexOf(sorts, Sort.None);
        return misfit >= 0
            ? $"no kind of entity fits everywhere {names[misfit]} stands"
            : transformation
                .Literals.Select(literal => literal.Atom)
                .Where(atom =>
                    atom is { IsMembership: true, First: < 0, Second: < 0 }
                    && (sorts[~atom.First].Family() & sorts[~atom.Second]) == 0
                )
                .Select(atom => $"{names[~atom.First]} cannot be in {names[~atom.Second]}, which is of another kind")
                .FirstOrDefault();
    }

    // What clashes for new, distinct entities with no other facts clashes for any arguments in any state.
    private Stated? FindContradiction(Transformation transformation, Stated[] literals)
    {
        int[] strangers = [.. Enumerable.Range(_entities.Count, transformation.Parameters.Length)];
        var ground = Array.ConvertAll(literals, stated =>
            stated with
            {
                Literal = stated.Literal.Substitute(strangers),
            }
        );
        return _evaluator.Assert(new State(new FactIndex([], 0)), ground).Clash is { } clash
            ? literals[Array.IndexOf(ground, clash.Asserted)]
            : null;
    }

    private TrustFinding Never(AnalyzerRule rule, Transformation transformation, Stated stated, string why) =>
        rule.At(
            stated.Span!.Value,
            $"{transformation.Name} can never apply: {stated.Literal.Spell(_entities, transformation.Parameters)} {why}"
        );
}
