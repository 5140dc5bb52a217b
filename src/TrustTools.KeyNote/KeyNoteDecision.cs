using TrustTools.Decisions;
using TrustTools.KeyNote.Evaluation;
using TrustTools.KeyNote.Explanations;
using TrustTools.KeyNote.Model;
using TrustTools.Limits;
using TrustTools.Text;

namespace TrustTools.KeyNote;

/// <summary>The answer to a compliance query.</summary>
internal sealed class KeyNoteDecision : Decision
{
    private readonly List<TrustLocation> _blamed;

    /// <param name="revoked">The revocation without which the request would have been allowed, if any.</param>
    /// <param name="blamed">Filled when the reason is worked out.</param>
    private KeyNoteDecision(ComplianceCheck check, string? revoked, List<TrustLocation> blamed)
        : base(
            revoked is not null ? Outcome.Revoked
                : check.Value >= check.Query.Minimum ? Outcome.Allowed
                : Outcome.Denied,
            () => revoked ?? Explain(check, blamed)
        ) => (Check, _blamed) = (check, blamed);

    public ComplianceCheck Check { get; }

    /// <summary>Of the credentials and keys that were left out as revoked, and of the keys that signed those.</summary>
    public string[] RevocationIds => KeyNoteRevocation.Ids(RevokedRequesters, Check.RevokedLinks.Keys);

    public string ComplianceValue => Check.Query.Values[Check.Value];

    public override string Grade => ComplianceValue;

    public KeyNoteProofStep[] Proof => Trace(Check);

    public KeyNoteIgnoredAssertion[] Ignored => [.. Check.Ignored];

    public string[] Warnings =>
        [
            .. Check.Sets.SelectMany(set => set.Warnings),
            .. Proof.SelectMany(step => Doubts(Check, step.Link)).Select(Display.Printable),
        ];

    public override IEnumerable<TrustLocation> Locations
    {
        get
        {
            _ = Reason;
            lock (Check)
            {
                return !Allowed
                    ? _blamed
                    :
                    [
                        .. Check
                            .Result.Trace()
                            .SelectMany(step =>
                                Enumerable
                                    .Reverse(Check.Conditions(step.Link, WorkBudget.Unlimited()).Clauses)
                                    .Select(clause => Assertion.Locate(clause.Span, "held"))
                                    .Append(step.Link.Assertion.LocateLicensees("was satisfied"))
                            ),
                    ];
            }
        }
    }

    public override IEnumerable<PolicyPart> Parts =>
        Check.Sets.SelectMany(set => set.Admitted).SelectMany(admitted => PartsOf(admitted.Assertion.Conditions));

    public override IEnumerable<Observation> Observations => Check.Observations ?? [];

    private IEnumerable<Principal> RevokedRequesters { get; init; } = [];

    public static IEnumerable<PolicyPart> PartsOf(Clause[]? clauses) =>
        (clauses ?? []).SelectMany(clause =>
            PartsOf(clause.Inner)
                .Prepend(
                    new PolicyPart(
                        clause.Span,
                        nameof(Clause),
                        Assertion.Quote(clause.Inner is null ? clause.Span : clause.Test.Span)
                    )
                )
        );

    /// <summary>A bad requester or a limit is the requester's fault and becomes a false decision; a failing lookup throws.</summary>
    public static Decision Reach(IReadOnlyList<AssertionSet> sets, ComplianceQuery query)
    {
        Principal[] requesters;
        try
        {
            requesters = Array.ConvertAll([.. query.Requesters], ReadRequester);
            requesters =
                requesters.Length == 1 || (requesters is [var first, var second] && !first.Equals(second))
                    ? requesters
                    : [.. requesters.Distinct()];
        }
        catch (TrustException error)
        {
            return new KeyNoteRefusal(Outcome.Invalid, $"a requester is not acceptable: {error.Message}", sets, query);
        }

        try
        {
            var check = new ComplianceCheck(sets, query, requesters);
            var revokedRequesters = check.RevokedRequesters;
            if (revokedRequesters.Count == requesters.Length)
            {
                return new KeyNoteRefusal(Outcome.Revoked, revokedRequesters.Values.First(), sets, query)
                {
                    RevocationIds = KeyNoteRevocation.Ids(revokedRequesters.Keys, []),
                };
            }

            // Conditions can read the list of requesters, so the revoked ones leave that too.
            check =
                revokedRequesters.Count == 0
                    ? check
                    : new ComplianceCheck(
                        sets,
                        query with
                        {
                            Requesters =
                            [
                                .. query.Requesters.Where(name => !revokedRequesters.ContainsKey(ReadRequester(name))),
                            ],
                        },
                        [.. requesters.Except(revokedRequesters.Keys)]
                    );
            var revoked = FindDecisiveRevocation(sets, query, requesters, check, revokedRequesters);
            var decision = new KeyNoteDecision(check, revoked, []) { RevokedRequesters = revokedRequesters.Keys };
            if (OtherReadings.FindDoubt(sets, check) is { } doubt)
            {
                return new KeyNoteRefusal(Outcome.Error, doubt, sets, query) { Warnings = decision.Warnings };
            }

            if (query.Lookup is not null)
            {
                // Explaining may ask the lookup, which can run only now.
                _ = decision.Reason;
            }

            return decision;
        }
        catch (TrustException error) when (error is LimitExceededException or Revocation.RevocationUnknownException)
        {
            return new KeyNoteRefusal(Outcome.Error, error.Summary, sets, query);
        }
    }

    private static string? FindDecisiveRevocation(
        IReadOnlyList<AssertionSet> sets,
        ComplianceQuery query,
        Principal[] requesters,
        ComplianceCheck check,
        IReadOnlyDictionary<Principal, string> revokedRequesters
    )
    {
        if (check.Value >= query.Minimum || check.RevokedLinks.Count + revokedRequesters.Count == 0)
        {
            return null;
        }

        var unrevoked = new ComplianceCheck(sets, query with { Revocation = null }, requesters);
        var used = unrevoked
            .Result.Trace()
            .Select(step => step.Link.Assertion)
            .ToHashSet(ReferenceEqualityComparer.Instance);
        var causes = check
            .RevokedLinks.OrderBy(revoked => !used.Contains(revoked.Key.Assertion))
            .Select(revoked => $"{revoked.Key} would have granted this, but {revoked.Value}");
        return unrevoked.Value >= query.Minimum ? revokedRequesters.Values.Concat(causes).First() : null;
    }

    // An undefined attribute names the empty principal, so an empty requester would match every such slip in a policy.
    private static Principal ReadRequester(string name) =>
        name switch
        {
            "" => throw TrustException.InvalidArgument("it is empty"),
            "POLICY" => throw TrustException.InvalidArgument("POLICY is the root of trust and cannot make a request"),
            _ => Principal.Parse(ByteText.From(name)),
        };

    private static KeyNoteProofStep[] Trace(ComplianceCheck check)
    {
        // The conditions on the path are known already; the lock is for an explanation adding others from another thread.
        lock (check)
        {
            return
            [
                .. check
                    .Result.Trace()
                    .Select(step => new KeyNoteProofStep(
                        step.Link,
                        step.Licensees,
                        check.Conditions(step.Link, WorkBudget.Unlimited()).Clauses,
                        check.Query.Values[check.Query.Highest - (int)step.Cost]
                    )),
            ];
        }
    }

    private static IEnumerable<string> Doubts(ComplianceCheck check, Link link)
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

    private static string Explain(ComplianceCheck check, List<TrustLocation> blamed)
    {
        if (check.Value < check.Query.Minimum)
        {
            lock (check)
            {
                return new DenialExplainer(check, blamed).Explain();
            }
        }

        var (proof, value) = (Trace(check), check.Query.Describe(check.Value));
        if (proof.Length == 0)
        {
            return $"nothing grants more than {value}, which is the minimum asked for";
        }

        var requesters = proof
            .SelectMany(step => step.Principals)
            .Intersect(check.Requesters)
            .Select(requester => requester.ToString())
            .DefaultIfEmpty("anyone");
        return $"{proof[0].Link} gives {value} to {Display.Shorten(Display.List(requesters), 300)}"
            + (proof.Length > 1 ? $" through {Display.Count(proof.Length - 1, "more assertion")}" : "")
            + (
                proof.SelectMany(step => Doubts(check, step.Link)).FirstOrDefault() is { } doubt
                    ? $"; note that {doubt}"
                    : ""
            );
    }
}
