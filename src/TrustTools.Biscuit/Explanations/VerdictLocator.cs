using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Evaluation;
using TrustTools.Decisions;
using TrustTools.Limits;
using TrustTools.Text;

namespace TrustTools.Biscuit.Explanations;

/// <summary>Finds the lines that a verdict rests on, and those that could have turned it.</summary>
internal sealed class VerdictLocator(World world, Verdict verdict)
{
    private const int FactsFollowed = 50;

    private readonly MissExplainer _misses = new(world, new WorkBudget(VerdictExplainer.MaxSteps, TimeSpan.MaxValue));

    public IEnumerable<TrustLocation> Locate()
    {
        Trial[] matched = verdict.MatchedPolicy is { } policy ? [policy] : [];
        var passedOver = verdict.Policies.Where(trial =>
            !trial.Matched && trial.Statement.Source is Policy other && other.Allows != verdict.Allows
        );
        if (verdict.Allows)
        {
            return matched.SelectMany(Matched).Concat(passedOver.Concat(verdict.Checks).SelectMany(Of));
        }

        if (verdict.FailedChecks.Any())
        {
            return verdict.FailedChecks.SelectMany(Of);
        }

        var nearestFirst = passedOver
            .Take(FactsFollowed)
            .Select(trial => (trial, Miss: Nearest(trial)))
            .OrderByDescending(each => each.Miss?.Progress)
            .SelectMany(each => Missed(each.trial, each.Miss));
        return matched.SelectMany(Matched).Concat(nearestFirst);
    }

    private IEnumerable<TrustLocation> Of(Trial trial) =>
        trial.Matched ? Matched(trial) : Missed(trial, Nearest(trial));

    private IEnumerable<TrustLocation> Matched(Trial trial)
    {
        List<Fact> facts = [.. trial.Witness!.Facts];
        for (var i = 0; i < facts.Count && facts.Count < FactsFollowed; i++)
        {
            facts.AddRange(facts[i].Premises);
        }

        return TrustLocation
            .At(trial.Statement.Source.Span, "matched")
            .Concat(
                facts.SelectMany(fact =>
                    fact.Rule is { } rule
                        ? TrustLocation.At(rule.Source.Span, $"gave {MissExplainer.Describe([fact])}")
                        : TrustLocation.At(Written(fact), "was used")
                )
            );
    }

    private IEnumerable<TrustLocation> Missed(Trial trial, Miss? miss) =>
        TrustLocation
            .At(
                trial.Statement.Source.Span,
                miss is null ? "did not match" : $"did not match: it needs {miss.Value.Need}"
            )
            .Concat(miss?.Rules.SelectMany(rule => TrustLocation.At(rule.Source.Span, "did not give the fact")) ?? [])
            .Concat(
                miss?.Facts.SelectMany(fact =>
                    TrustLocation.At(fact.Rule?.Source.Span ?? Written(fact), "comes nearest")
                )
                    ?? []
            );

    private Miss? Nearest(Trial trial)
    {
        try
        {
            lock (world)
            {
                return trial
                    .Results.Select((result, i) => _misses.Explain(trial.Statement, trial.Statement.Queries[i], result))
                    .MaxBy(miss => miss.Progress);
            }
        }
        catch (LimitExceededException)
        {
            return null;
        }
    }

    private SourceSpan? Written(Fact fact) =>
        world
            .Blocks.Prepend(world.Authorizer.Source)
            .SelectMany(block => block.Facts)
            .FirstOrDefault(stated => stated.Name == fact.Relation.Name.Value && stated.Terms.SequenceEqual(fact.Terms))
            ?.Span;
}
