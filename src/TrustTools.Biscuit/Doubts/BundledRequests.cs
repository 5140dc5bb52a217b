using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Syntax;
using TrustTools.Limits;
using TrustTools.Text;

namespace TrustTools.Biscuit.Doubts;

/// <summary>
/// Several resources or operations in one request. A policy matches when any one of them does, while the caller
/// usually goes on to act on them all.
/// </summary>
internal sealed class BundledRequests
{
    /// <summary>A warning is only advice, so it has a budget of its own and cannot change the answer.</summary>
    public const long MaxSteps = 2_000_000;

    private const string Advice = "One match is enough for a policy; test each in a request of its own.";

    private static readonly string[] Names = ["resource", "operation"];

    private readonly IReadOnlyList<Predicate> _facts;
    private readonly Predicate[][] _bundles;

    public BundledRequests(IReadOnlyList<Predicate> facts)
    {
        _facts = facts;
        _bundles = [.. Names.Where(IsRepeated).Select(ValuesOf).Where(values => values.Length > 1)];
    }

    public bool Exist => _bundles.Length > 0;

    /// <summary>For a request that was allowed as a whole: a warning if some part of it alone is not.</summary>
    public BiscuitWarning? FindWarning(RequestVariants variants, HostCalls calls)
    {
        var names = _bundles.Select(bundle => bundle[0].Name).ToArray();
        var others = _facts.Where(fact => !names.Contains(fact.Name, StringComparer.OrdinalIgnoreCase)).ToArray();
        var opening = $"Several {Display.List(names)} values were allowed together";
        var undecided = new BiscuitWarning(
            $"undecided: {opening}",
            $"{opening}, and not every one could be tried alone. {Advice}"
        );
        try
        {
            foreach (var part in Parts())
            {
                var decision = variants.Decide([.. others, .. part]);
                if (calls.UnansweredCount > 0)
                {
                    return undecided;
                }

                if (!decision.Allowed)
                {
                    var refused = string.Join(" with ", part.Select(DatalogPrinter.Brief));
                    return new BiscuitWarning(opening, $"{opening}, but {refused} alone is not. {Advice}");
                }
            }

            return null;
        }
        catch (LimitExceededException)
        {
            return undecided;
        }
    }

    private IEnumerable<Predicate[]> Parts() =>
        _bundles is [var resources, var operations]
            ? resources.SelectMany(_ => operations, (resource, operation) => new[] { resource, operation })
            : _bundles[0].Select(fact => new[] { fact });

    private bool IsRepeated(string name) =>
        _facts.Count(fact => fact.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) > 1;

    private Predicate[] ValuesOf(string name) =>
        [
            .. _facts
                .Where(fact => fact.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                .DistinctBy(fact => new ArrayTerm(fact.Terms)),
        ];
}
