using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Evaluation;
using TrustTools.Decisions;

namespace TrustTools.Biscuit.Explanations;

/// <summary>A rule holds when it gives a fact, a check when it passes and a policy when it matches.</summary>
internal static class BiscuitCoverage
{
    public static IEnumerable<PolicyPart> Parts(DatalogBlock block) =>
        block
            .Statements.Where(statement => statement.Span is not null)
            .Select(statement => new PolicyPart(statement.Span!.Value, statement.GetType().Name));

    public static IEnumerable<Observation> Observe(World world, Verdict verdict)
    {
        var constant = ConstantRules(world.Authorizer)?.Select(rule => rule.Source.Span).ToHashSet() ?? [];
        var rules = world.Rules.Select(rule => (rule.Source, Held: world.HasFired(rule)));
        return from seen in rules.Concat(
                verdict.Checks.Concat(verdict.Policies).Select(trial => (trial.Statement.Source, Held: trial.Passed))
            )
            where seen.Source.Span is not null
            select new Observation(
                seen.Source.Span!.Value,
                seen.Held,
                CanFail: !constant.Contains(seen.Source.Span) && !IsCatchAll(seen.Source)
            );
    }

    // A parameter is part of the request, so what depends on one can fail.
    private static IEnumerable<CompiledStatement>? ConstantRules(PreparedAuthorizer authorizer)
    {
        var source = authorizer.Source;
        var written = source with
        {
            Facts = Array.FindAll(source.Facts, fact => !fact.HasParameter),
            Rules = Array.FindAll(source.Rules, rule => !rule.HasParameter),
        };
        var isWhole = written.Facts.Length == source.Facts.Length && written.Rules.Length == source.Rules.Length;
        return (isWhole ? authorizer.AlwaysFiring : null) ?? PreparedAuthorizer.ForManyRequests(written).AlwaysFiring;
    }

    private static bool IsCatchAll(Statement statement) =>
        statement.Queries is [{ Predicates: [], Expressions: [var only] }]
        && Syntax.ExpressionPrinter.Print(only) == "true"
        && !statement.HasParameter;
}
