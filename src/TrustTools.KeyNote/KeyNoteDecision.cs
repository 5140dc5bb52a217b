using TrustTools.Decisions;
using TrustTools.KeyNote.Evaluation;
using TrustTools.KeyNote.Explanations;
using TrustTools.KeyNote.Model;
using TrustTools.Text;

namespace TrustTools.KeyNote;

/// <summary>The answer to a compliance query.</summary>
internal sealed class KeyNoteDecision : Decision
{
    private readonly List<TrustLocation> _blamed;
    private readonly IEnumerable<Principal> _revokedRequesters;

    /// <param name="revoked">The revocation without which the request would have been allowed, if any.</param>
    public KeyNoteDecision(ComplianceCheck check, string? revoked, IEnumerable<Principal> revokedRequesters)
        : this(check, revoked, revokedRequesters, blamed: []) { }

    // The list of blamed places is filled when the reason is worked out.
    private KeyNoteDecision(
        ComplianceCheck check,
        string? revoked,
        IEnumerable<Principal> revokedRequesters,
        List<TrustLocation> blamed
    )
        : base(OutcomeOf(check, revoked), () => revoked ?? Explain(check, blamed))
    {
        Check = check;
        _revokedRequesters = revokedRequesters;
        _blamed = blamed;
    }

    public ComplianceCheck Check { get; }

    /// <summary>Of the credentials and keys that were left out as revoked, and of the keys that signed those.</summary>
    public string[] RevocationIds => KeyNoteRevocation.Ids(_revokedRequesters, Check.RevokedLinks.Keys);

    public string ComplianceValue => Check.Query.Values[Check.Value];

    public override string Grade => ComplianceValue;

    public KeyNoteProofStep[] Proof => GrantExplainer.Trace(Check);

    public KeyNoteIgnoredAssertion[] Ignored => [.. Check.Ignored];

    public string[] Warnings =>
        [
            .. Check.Sets.SelectMany(set => set.Warnings),
            .. Proof.SelectMany(step => GrantExplainer.Doubts(Check, step.Link)).Select(Display.Printable),
        ];

    public override IEnumerable<TrustLocation> Locations
    {
        get
        {
            // Working out the reason is what finds the places to blame.
            _ = Reason;
            return Allowed ? GrantExplainer.Locate(Check) : _blamed;
        }
    }

    public override IEnumerable<PolicyPart> Parts => PartsOf(Check.Sets);

    public override IEnumerable<Observation> Observations => Check.Observations ?? [];

    public static IEnumerable<PolicyPart> PartsOf(IReadOnlyList<AssertionSet> sets) =>
        sets.SelectMany(set => set.Admitted).SelectMany(admitted => PartsOf(admitted.Assertion.Conditions));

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

    /// <inheritdoc cref="ComplianceDecider.Decide"/>
    public static Decision Reach(IReadOnlyList<AssertionSet> sets, ComplianceQuery query) =>
        ComplianceDecider.Decide(sets, query);

    private static Outcome OutcomeOf(ComplianceCheck check, string? revoked)
    {
        if (revoked is not null)
        {
            return Outcome.Revoked;
        }

        return check.MeetsMinimum ? Outcome.Allowed : Outcome.Denied;
    }

    private static string Explain(ComplianceCheck check, List<TrustLocation> blamed)
    {
        if (check.MeetsMinimum)
        {
            return GrantExplainer.Explain(check);
        }

        // Explaining a denial evaluates more conditions, which the check keeps.
        lock (check)
        {
            return new DenialExplainer(check, blamed).Explain();
        }
    }
}
