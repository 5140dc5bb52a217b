using TrustTools.Decisions;
using TrustTools.KeyNote.Evaluation;

namespace TrustTools.KeyNote;

/// <summary>A request that got no compliance value: its requesters are invalid or revoked, or it is in doubt.</summary>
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
}
