using TrustTools.Biscuit.Datalog;

namespace TrustTools.Biscuit.Evaluation;

/// <summary>A check or policy that was evaluated, with the result of each alternative tried.</summary>
internal sealed record Trial(CompiledStatement Statement, List<QueryResult> Results, bool Matched)
{
    /// <summary>A <c>reject if</c> passes by not matching.</summary>
    public bool Passed => Statement.Source is Check { Kind: CheckKind.Reject } ? !Matched : Matched;

    /// <summary>The match that decided it, when one did.</summary>
    public Match? Witness => Matched ? Results[^1].Satisfying : null;
}

/// <summary>Every check of a world, and its policies up to the first that matched.</summary>
internal sealed record Verdict(Trial[] Checks, List<Trial> Policies)
{
    public IEnumerable<Trial> FailedChecks => Checks.Where(check => !check.Passed);

    public Trial? MatchedPolicy => Policies is [.., { Matched: true } last] ? last : null;

    public bool Allows => MatchedPolicy?.Statement.Source is Policy { Allows: true } && !FailedChecks.Any();

    public static Verdict Reach(World world)
    {
        world.DeriveFacts();
        Trial[] checks = [.. world.Checks.Select(check => Try(world, check))];
        var policies = new List<Trial>();
        foreach (var policy in world.Authorizer.Policies)
        {
            var trial = Try(world, policy);
            policies.Add(trial);
            if (trial.Matched)
            {
                break;
            }
        }

        return new Verdict(checks, policies);
    }

    private static Trial Try(World world, CompiledStatement statement)
    {
        var toleratesFailing = statement.Source is not Check { Kind: CheckKind.All };
        var results = new List<QueryResult>(1);
        foreach (var query in statement.Queries)
        {
            var result = world.Evaluate(statement, query);
            results.Add(result);

            // "check all" needs a match too: it is not true of nothing.
            if (result.Satisfying is not null && (result.Failing is null || toleratesFailing))
            {
                return new Trial(statement, results, Matched: true);
            }
        }

        return new Trial(statement, results, Matched: false);
    }
}
