using TrustTools.Limits;
using TrustTools.Policy.Model;
using TrustTools.Policy.Syntax;
using TrustTools.Text;

namespace TrustTools.Policy.Evaluation;

/// <summary>The state that a sequence of calls leads to, and what each call did.</summary>
internal sealed record Run(State State, EntityTable Entities, PolicyStep[] Steps)
{
    public const long DefaultMaxSteps = 200_000_000;

    public static WorkBudget Budget(CancellationToken cancellation, long maxSteps = DefaultMaxSteps) =>
        new(maxSteps, TimeSpan.FromMinutes(10), cancellation);

    public static Run After(PolicyModel policy, string sequence, WorkBudget budget)
    {
        var entities = new EntityTable(policy.Entities);
        return Apply(
            policy,
            entities,
            new PolicyParser(new SourceText(sequence), entities).ParseSequence(),
            new Evaluator(budget)
        );
    }

    public static Run Apply(PolicyModel policy, EntityTable entities, CallSyntax[] sequence, Evaluator evaluator)
    {
        var (state, steps) = (policy.Initial, new PolicyStep[sequence.Length]);
        var calls = Array.ConvertAll(sequence, call => Resolve(policy, entities, call));
        for (var i = 0; i < calls.Length; i++)
        {
            var (before, unmet) = (state, evaluator.FindUnmet(state, calls[i].Precondition));
            (state, var clash) = unmet is null ? evaluator.Assert(state, calls[i].Effects) : (state, null);
            steps[i] = clash is null
                ? new PolicyStep(i + 1, calls[i], unmet, before, entities)
                : throw Wording.Inconsistency(clash, entities, $"Step {i + 1}, {calls[i].Spell(entities)},");
        }

        return new Run(state, entities, steps);
    }

    private static Call Resolve(PolicyModel policy, EntityTable entities, CallSyntax syntax)
    {
        if (!policy.TransformationsByName.TryGetValue(syntax.Name, out var transformation))
        {
            throw Error(
                $"there is no transformation {syntax.Name}",
                policy.TransformationsByName.Count == 0
                    ? null
                    : $"The policy has {Display.Shorten(Display.List(policy.TransformationsByName.Keys), 400)}."
            );
        }

        if (transformation.Parameters.Length != syntax.Arguments.Length)
        {
            throw Error(
                $"{syntax.Name} takes {Display.Count(transformation.Parameters.Length, "argument")}, but is given {syntax.Arguments.Length}",
                null
            );
        }

        var call = new Call(transformation, syntax.Arguments);
        return call.FindMisfit(entities) is { } misfit && misfit.Atom.FindMisfit(entities) is var (position, expected)
            ? throw Error(
                $"these arguments give {misfit.Literal.Spell(entities)}, where {entities.Spell(misfit.Atom[position])} should be a {expected.Describe()}",
                null
            )
            : call;

        TrustSyntaxException Error(string problem, string? hint) => syntax.Span.Error("InvalidCall", problem, hint);
    }
}
