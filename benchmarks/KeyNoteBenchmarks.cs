using TrustTools.KeyNote;
using TrustTools.KeyNote.Evaluation;
using TrustTools.KeyNote.Syntax;
using TrustTools.Limits;
using TrustTools.Text;

namespace TrustTools.Benchmarks;

/// <summary>Queries against a session of trusted assertions, each with one condition that holds.</summary>
internal static class KeyNoteBenchmarks
{
    public static void Run()
    {
        (string Name, IEnumerable<string> Assertions)[] workloads =
        [
            ("one policy", Chain(1)),
            ("one policy and 10,000 for other people", Chain(1).Concat(Enumerable.Range(0, 10_000).Select(i => Grant("POLICY", $"other{i}")))),
            ("one policy and 10,000 from strangers", Chain(1).Concat(Enumerable.Range(0, 10_000).Select(i => Grant($"stranger{i}", "alice")))),
            ("chain of 10", Chain(10)),
            ("chain of 1,000", Chain(1000)),
            ("chain of 100,000", Chain(100_000)),
        ];
        var times = Measure.Microseconds([.. workloads.Select(workload => Query(workload.Assertions))]);
        foreach (var (workload, time) in workloads.Zip(times))
        {
            Console.WriteLine($"{workload.Name}: {time:N1} us, {time / times[0]:N1} times one policy");
        }
    }

    private static string Grant(string authorizer, string licensee) => $"Authorizer: \"{authorizer}\"\nLicensees: \"{licensee}\"\nConditions: app_domain == \"bench\";\n";

    private static IEnumerable<string> Chain(int length) => Enumerable.Range(0, length).Select(i => Grant(i == 0 ? "POLICY" : $"p{i}", i == length - 1 ? "alice" : $"p{i + 1}"));

    private static Action Query(IEnumerable<string> assertions)
    {
        var set = new AssertionSet(KeyNoteSignaturePolicy.Standard);
        set.AddPolicy(AssertionParser.ParseAll(new AssertionSource(new SourceText(string.Join('\n', assertions)))), skipInvalid: false, WorkBudget.Unlimited());
        var query = new ComplianceQuery(["alice"], ["false", "true"], 1) { Attributes = _ => "bench" };
        return () => Measure.Require(KeyNoteDecision.Reach([set], query).Allowed);
    }
}
