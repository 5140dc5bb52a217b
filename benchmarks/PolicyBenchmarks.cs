using System.Text;
using TrustTools.Decisions;
using TrustTools.Limits;
using TrustTools.Policy;
using TrustTools.Policy.Model;
using TrustTools.Policy.Syntax;
using TrustTools.Text;

namespace TrustTools.Benchmarks;

/// <summary>An organisation of 100,000 subjects, 5,000 nested groups and 50,000 grants, against one a tenth of its size.</summary>
internal static class PolicyBenchmarks
{
    private const int Queries = 2000;

    public static void Run()
    {
        var (small, large) = (Generate(1), Generate(10));
        var loads = Measure.Compare(() => Load(small), () => Load(large));
        Report.Ratio("Loading from text", loads[1], "a tenth", loads[0]);
        foreach (
            var (name, after) in new[] { ("One query", ""), ("One query after a step", " after join(s{0}, S000007)") }
        )
        {
            var times = Measure.Compare(Ask(Load(small), 1, after), Ask(Load(large), 10, after));
            Report.Ratio(name, times[1], "a tenth", times[0]);
        }

        Report.Figure("Memory held, text included", $"{Measure.RetainedMegabytes(() => Load(Generate(10))):N0} MB");
    }

    // Groups form a tree with five children each, so the larger one is also deeper. Each subject is in two groups, and one grant in fifty is a denial.
    // Names have a fixed width, so that the text is ten times as long too.
    private static string Generate(int scale)
    {
        var (random, groups, text) = (
            new Random(1),
            500 * scale,
            new StringBuilder("trans join(vS, vG) causes elt(vS, vG)\n")
        );
        text.AppendJoin(
                '\n',
                Enumerable.Range(1, groups - 1).Select(group => $"initially cont(S{group:D6}, S{(group - 1) / 5:D6})")
            )
            .Append('\n');
        text.AppendJoin(
                '\n',
                Enumerable
                    .Range(0, 10_000 * scale)
                    .Select(subject =>
                        $"initially elt(s{subject:D6}, S{random.Next(groups):D6}) && elt(s{subject:D6}, S{random.Next(groups):D6})"
                    )
            )
            .Append('\n');
        return text.AppendJoin(
                '\n',
                Enumerable
                    .Range(0, 5000 * scale)
                    .Select(grant =>
                        grant % 50 == 0
                            ? $"initially !holds(s{random.Next(10_000 * scale):D6}, a{random.Next(5)}, o{random.Next(1000 * scale):D6})"
                            : $"initially holds(S{random.Next(groups):D6}, a{random.Next(5)}, o{random.Next(1000 * scale):D6})"
                    )
            )
            .ToString();
    }

    private static PolicyModel Load(string text) => new([new SourceText(text)], WorkBudget.Unlimited());

    private static Action Ask(PolicyModel model, int scale, string after)
    {
        var (random, entities) = (new Random(2), new EntityTable(model.Entities));
        var queries = Enumerable
            .Range(0, Queries)
            .Select(_ => random.Next(10_000 * scale))
            .Select(subject =>
                $"is holds(s{subject:D6}, a{random.Next(5)}, o{random.Next(1000 * scale):D6}){after.Replace("{0}", $"{subject:D6}")}"
            )
            .Select(text => new PolicyParser(new SourceText(text), entities).ParseQueries()[0])
            .ToArray();
        var cases = queries.Select(query => (Query: query, Expected: Reach(query))).ToArray();
        Measure.Require(
            cases.Any(item => item.Expected == Outcome.Allowed) && cases.All(item => item.Expected != Outcome.Error)
        );
        return Measure.Cycle(cases, item => Measure.Require(Reach(item.Query) == item.Expected));

        Outcome Reach(Query query) => PolicyDecision.Reach(model, entities, query, WorkBudget.Unlimited()).Outcome;
    }
}
