using TrustTools.Decisions;
using TrustTools.Declarations;
using TrustTools.KeyNote.Evaluation;
using TrustTools.KeyNote.Model;

namespace TrustTools.KeyNote;

/// <summary>
/// A request that got no answer from the policy: it is not as declared, its requesters are invalid or revoked, or it is
/// in doubt.
/// </summary>
internal sealed class KeyNoteRefusal(
    Outcome outcome,
    string reason,
    IReadOnlyList<AssertionSet> sets,
    ComplianceQuery query
) : Decision(outcome, reason)
{
    public IReadOnlyList<AssertionSet> Sets { get; } = sets;

    public ComplianceQuery Query { get; } = query;

    public string[] Warnings { get; init; } = [];

    /// <summary>Of the requesters' keys that are revoked.</summary>
    public string[] RevocationIds { get; init; } = [];

    /// <summary>The entry of the declaration that the request breaks; null for any other refusal.</summary>
    public DeclaredName? Broken { get; init; }

    /// <summary>The lowest value for a request that is not as declared; otherwise there is none.</summary>
    public override string? Grade => Broken is null ? null : Query.Values[0];

    public override IEnumerable<TrustLocation> Locations =>
        Broken?.Span is { } span ? [Assertion.Locate(span, "was not met")] : [];

    public override IEnumerable<PolicyPart> Parts => Broken is null ? [] : KeyNoteDecision.PartsOf(Sets);
}
