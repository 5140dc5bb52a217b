using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Evaluation;
using TrustTools.Limits;
using TrustTools.Text;

namespace TrustTools.Biscuit.Explanations;

/// <summary>Words a verdict for a person.</summary>
internal sealed class VerdictExplainer(World world, Verdict verdict)
{
    // Explaining searches more widely than deciding did, so it has a budget of its own and falls back on quoting.
    public const long MaxSteps = 2_000_000;

    private readonly MissExplainer _misses = new(world, new WorkBudget(MaxSteps, TimeSpan.MaxValue));
    private bool _isExhausted;

    public string Explain()
    {
        var failed = verdict.FailedChecks.ToArray();
        if (failed.Length > 0)
        {
            return ExplainCheck(failed[0])
                + (failed.Length > 1 ? $" ({Display.Count(failed.Length - 1, "more check")} failed)" : "");
        }

        if (verdict.MatchedPolicy is { } policy)
        {
            var outcome = verdict.Allows ? "allowed" : "denied";
            return $"{outcome} by {policy.Statement.Quoted}{DescribeWitness(policy.Witness!)}";
        }

        var allows = verdict.Policies.Where(trial => trial.Statement.Source is Policy { Allows: true }).ToArray();
        if (allows.Length == 0)
        {
            return "no policy matched: the authorizer has no allow policy";
        }

        return FindNearest(allows) is { } nearest
            ? $"no policy matched: {nearest.Trial.Statement.Quoted} needs {nearest.Miss.Need}"
            : "no policy matched";
    }

    public string ExplainCheck(Trial check)
    {
        var statement = check.Statement;
        var owner = Origins.NameOf(statement.Block);
        if (check.Witness is { } witness)
        {
            return $"{owner} rejects the request by {statement.Quoted}{DescribeWitness(witness)}";
        }

        if (check.Results is [{ Failing: { } match }] && MissExplainer.DescribeTimeLimit(match) is { } timeLimit)
        {
            return $"{owner} {timeLimit}";
        }

        var place =
            statement.Source.Span is { Source.Path: not null } || check.Results.Count > 1
                ? $", in {statement.Quoted}"
                : "";
        return FindNearest([check]) is { } nearest
            ? $"{owner} needs {nearest.Miss.Need}{place}"
            : $"{statement} found no match";
    }

    private (Trial Trial, Miss Miss)? FindNearest(Trial[] trials)
    {
        try
        {
            // A decision can be read from several threads, and the joins build indexes as they go.
            lock (world)
            {
                return _isExhausted
                    ? null
                    : trials
                        .SelectMany(trial =>
                            trial.Results.Select(
                                (result, i) =>
                                    (trial, Miss: _misses.Explain(trial.Statement, trial.Statement.Queries[i], result))
                            )
                        )
                        .MaxBy(candidate => candidate.Miss.Progress);
            }
        }
        catch (LimitExceededException)
        {
            _isExhausted = true;
            return null;
        }
    }

    private static string DescribeWitness(Match witness)
    {
        var derived = Array.Find(witness.Facts, fact => fact.Premises.Length > 0);
        return (witness.Facts.Length == 0 ? "" : $", which matched {MissExplainer.Describe(witness.Facts)}")
            + (
                derived is null
                    ? ""
                    : $"; {MissExplainer.Describe([derived])} follows from {MissExplainer.Describe(derived.Premises)}"
            );
    }
}
