using TrustTools.Biscuit.Evaluation;
using TrustTools.Decisions;

namespace TrustTools.Biscuit;

/// <summary>
/// A token that was turned away without an answer from the policy: invalid, revoked, or of unknown standing.
/// </summary>
internal sealed class BiscuitRefusal(Outcome outcome, string reason, BiscuitAttempt attempt) : Decision(outcome, reason)
{
    public BiscuitAttempt Attempt { get; } = attempt;

    /// <summary>
    /// The whole request, when a declaration alone turned it away, so that it can be replayed under another policy.
    /// </summary>
    public World? World { get; init; }
}
