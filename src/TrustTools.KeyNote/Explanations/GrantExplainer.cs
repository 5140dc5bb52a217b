using TrustTools.Decisions;
using TrustTools.KeyNote.Evaluation;
using TrustTools.KeyNote.Model;
using TrustTools.Limits;
using TrustTools.Text;

namespace TrustTools.KeyNote.Explanations;

/// <summary>Describes the delegation path that gave a query its value.</summary>
internal static class GrantExplainer
{
    private const int RequestersLengthShown = 300;

    public static string Explain(ComplianceCheck check)
    {
        var proof = Trace(check);
        var value = check.Query.Describe(check.Value);
        if (proof.Length == 0)
        {
            return $"nothing grants more than {value}, which is the minimum asked for";
        }

        var requesters = proof
            .SelectMany(step => step.Principals)
            .Intersect(check.Requesters)
            .Select(requester => requester.ToString())
            .DefaultIfEmpty("anyone");
        var names = Display.Shorten(Display.List(requesters), RequestersLengthShown);
        var through = proof.Length > 1 ? $" through {Display.Count(proof.Length - 1, "more assertion")}" : "";
        var doubt = proof.SelectMany(step => Doubts(check, step.Link)).FirstOrDefault();
        var note = doubt is null ? "" : $"; note that {doubt}";
        return $"{proof[0].Link} gives {value} to {names}{through}{note}";
    }

    public static KeyNoteProofStep[] Trace(ComplianceCheck check)
    {
        // The conditions on the path are known already; the lock is for an explanation adding others from another
        // thread.
        lock (check)
        {
            List<KeyNoteProofStep> steps = [];
            foreach (var (link, cost, licensees) in check.Result.Trace())
            {
                var clauses = check.Conditions(link, WorkBudget.Unlimited()).Clauses;
                var value = check.Query.Values[check.Query.Highest - (int)cost];
                steps.Add(new KeyNoteProofStep(link, licensees, clauses, value));
            }

            return [.. steps];
        }
    }

    /// <summary>For each link of the path, the clauses that held, innermost first, and then its licensees.</summary>
    public static List<TrustLocation> Locate(ComplianceCheck check)
    {
        lock (check)
        {
            List<TrustLocation> locations = [];
            foreach (var (link, _, _) in check.Result.Trace())
            {
                var clauses = check.Conditions(link, WorkBudget.Unlimited()).Clauses;
                locations.AddRange(Enumerable.Reverse(clauses).Select(clause => Assertion.Locate(clause.Span, "held")));
                locations.Add(link.Assertion.LocateLicensees("was satisfied"));
            }

            return locations;
        }
    }

    /// <summary>What a reader should know before relying on a link.</summary>
    public static IEnumerable<string> Doubts(ComplianceCheck check, Link link)
    {
        if (link.Weakness is { } weakness)
        {
            yield return $"{link} has {weakness}";
        }

        if (check.MisreadingOf(link) is { } misreading)
        {
            yield return $"{link} {misreading}";
        }
    }
}
