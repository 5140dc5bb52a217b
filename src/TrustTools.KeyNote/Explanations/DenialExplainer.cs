using TrustTools.Decisions;
using TrustTools.KeyNote.Evaluation;
using TrustTools.KeyNote.Model;
using TrustTools.Limits;
using TrustTools.Text;

namespace TrustTools.KeyNote.Explanations;

/// <summary>Names the nearest miss of a query that fell short.</summary>
/// <param name="blamed">Receives the places that the explanation is about.</param>
internal sealed class DenialExplainer(ComplianceCheck check, List<TrustLocation> blamed)
{
    private const int NamesShown = 4;
    private const int CredentialsTried = 32;

    // A failed condition costs one, less a little for each test that held and each value it did reach, so the cheapest
    // path is the nearest miss.
    private const int FailureCost = 1000;
    private const int NearnessPerValue = 10;

    private readonly WorkBudget _budget = new(check.Query.MaxSteps, ComplianceQuery.Timeout);
    private readonly Dictionary<Link, FailedTest?> _failures = [];

    private string Requesters => List(check.Requesters, "or");

    public string Explain()
    {
        var answer =
            check.Value > 0
                ? $"the answer is {check.Query.Describe(check.Value)}, "
                    + $"below {check.Query.Describe(check.Query.Minimum)}: "
                : "";
        try
        {
            return answer + (ExplainIgnored() ?? ExplainGraph() + MentionIgnored());
        }
        catch (TrustException error)
        {
            return $"{answer}no delegation from POLICY to {Requesters} holds "
                + $"(looking for the nearest miss failed: {error.Summary})";
        }
    }

    private static string List(IEnumerable<Principal> principals, string conjunction = "and")
    {
        var names = principals.Distinct().Take(NamesShown + 1).Select(principal => principal.ToString()).ToArray();
        return Display.List(names.Length > NamesShown ? [.. names[..NamesShown], "others"] : names, conjunction);
    }

    private static IEnumerable<Principal> Mentioned(Link link, LicenseeNode node) =>
        node is Threshold threshold
            ? threshold.Children.SelectMany(child => Mentioned(link, child))
            : [link.Licensees[((Licensee)node).Index]];

    /// <summary>
    /// Asks what the answer would be with the ignored credentials, which get no access to the caller's lookup.
    /// </summary>
    private string? ExplainIgnored()
    {
        var index = new DelegationIndex();
        var causes = new Dictionary<Link, KeyNoteIgnoredAssertion>();
        var candidates = check.Ignored.Where(ignored =>
            ignored.Assertion is { DependsOnAttributes: false, FixedAuthorizer.Key: not null }
        );
        foreach (var ignored in candidates.Take(CredentialsTried))
        {
            var link = new Link(
                ignored.Assertion!,
                ignored.Assertion!.FixedAuthorizer!,
                ignored.Assertion.FixedLicensees!,
                ignored.IsTrusted
            );
            index.Add(link);
            causes.Add(link, ignored);
        }

        if (causes.Count == 0)
        {
            return null;
        }

        var trial = check.Propagate(check.Graph(_budget, index).FindRelevant(check.Requesters), link =>
            check.Conditions(link, _budget, !causes.ContainsKey(link)).Value
        );
        return
            check.ValueOf(trial) >= check.Query.Minimum
            && trial.Trace().Select(step => step.Link).FirstOrDefault(causes.ContainsKey) is { } needed
            ? $"{needed} would have granted this, but was ignored: {causes[needed].Reason}"
            : null;
    }

    private string MentionIgnored()
    {
        var all = check.Ignored.ToArray();
        if (all.Length == 0)
        {
            return "";
        }

        var which = all.Length > 1 ? "first " : "";
        return $"; {Display.Count(all.Length, "assertion")} ignored, {which}at {all[0].Place}: {all[0].Reason}";
    }

    private string ExplainGraph()
    {
        var lenient = new Propagation(check.Relevant, check.Requesters, (link, cost) =>
            cost + (Suffices(link) ? 0 : FailureCost - Math.Min(Nearness(link), FailureCost / 2))
        );
        var failed = lenient.Trace().Select(step => step.Link).Where(link => !Suffices(link)).ToArray();
        if (failed.Length == 0)
        {
            return ExplainThreshold(lenient, _ => true) ?? ExplainBrokenLink();
        }

        blamed.AddRange(
            failed
                .Union(check.Tried.Where(link => !Suffices(link)))
                .Take(CredentialsTried)
                .Select(link =>
                    Failure(link) is { } failure
                        ? Assertion.Locate(failure.Span, "did not hold")
                        : Assertion.Locate(link.Assertion.Content(FieldName.Conditions)!.Value, "gives too little")
                )
        );
        var strict = new Propagation(check.Relevant, check.Requesters, (link, cost) => Suffices(link) ? cost : null);
        var reason = ExplainConditions(failed[0]);
        if (failed.Length > 1)
        {
            reason += $" ({Display.Count(failed.Length - 1, "more assertion")} on that path failed too)";
        }

        var threshold = ExplainThreshold(strict, link =>
            Suffices(link) && !lenient.Trace().Any(step => step.Link == link)
        );
        return threshold is null ? reason : $"{reason}; and {threshold}";
    }

    private bool Suffices(Link link) => check.Conditions(link, _budget).Value >= check.Query.Minimum;

    private int Nearness(Link link) =>
        (Failure(link)?.Progress + 1 ?? 0) + (NearnessPerValue * check.Conditions(link, _budget).Value);

    private FailedTest? Failure(Link link)
    {
        if (!_failures.TryGetValue(link, out var failure))
        {
            failure = new ClauseExplainer(link.Assertion, check.Attributes, _budget).Explain();
            _failures[link] = failure;
        }

        return failure;
    }

    private string ExplainConditions(Link link)
    {
        if (Failure(link) is { } failure)
        {
            var line = failure.Span.Line == link.Assertion.Line ? "" : $" (line {failure.Span.Line})";
            return $"{link} needs {failure.Need}{line}";
        }

        return link.Assertion.Conditions is []
            ? $"{link} has empty Conditions, which grant nothing"
            : $"{link} has no clause that gives {check.Query.Describe(check.Query.Minimum)} here";
    }

    private string? ExplainThreshold(Propagation propagation, Func<Link, bool> qualifies)
    {
        var candidates = propagation
            .Unmet.OrderBy(unmet => unmet.Threshold.Needed - unmet.Arrived.Count)
            .Take(CredentialsTried);
        var (link, threshold, arrived) = candidates
            .Where(unmet => qualifies(unmet.Link))
            .OrderBy(unmet => !Suffices(unmet.Link))
            .FirstOrDefault();
        if (link is null)
        {
            return null;
        }

        blamed.Add(link.Assertion.LocateLicensees("is not satisfied"));
        var present = arrived.SelectMany(node => propagation.Members(link, node));
        var shortfall = threshold.Needed - arrived.Count;
        var missing = threshold.Children.Except(arrived).SelectMany(node => Mentioned(link, node));
        return $"{link} needs {threshold.Needed} of its licensees and has {List(present)}: "
            + $"it is short by {shortfall}, from {List(missing, "or")}";
    }

    private string ExplainBrokenLink()
    {
        var graph = check.Graph(_budget);
        var trusted = graph.Downward().ToArray();
        if (trusted.Length == 0)
        {
            return "no trusted assertion with the Authorizer \"POLICY\" licenses anyone";
        }

        blamed.AddRange(
            trusted
                .Select(edge => edge.Link)
                .Distinct()
                .Take(CredentialsTried)
                .Select(link => link.Assertion.LocateLicensees("does not lead to the requester"))
        );
        blamed.AddRange(
            graph
                .Upward(check.Requesters)
                .TakeLast(1)
                .Select(edge =>
                    Assertion.Locate(
                        edge.Link.Assertion.Content(FieldName.Authorizer)!.Value,
                        "is not trusted by POLICY"
                    )
                )
        );
        var ends = trusted
            .Select(edge => edge.Licensee)
            .OfType<Principal>()
            .Except(trusted.Select(edge => edge.Link.Authorizer))
            .ToArray();
        var reach = ends.Length == 0 ? "" : $"; POLICY's trust ends at {List(ends)}";
        return graph.Upward(check.Requesters).LastOrDefault() is { Link: { } top }
            ? $"the chain is broken: {top} leads to {Requesters}, "
                + $"but nothing from POLICY licenses {top.Authorizer}{reach}"
            : $"no assertion licenses {Requesters}{reach}";
    }
}
