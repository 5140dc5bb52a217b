using TrustTools.Decisions;

namespace TrustTools.Biscuit;

/// <summary>A token that was turned away before any Datalog ran: invalid, revoked, or of unknown standing.</summary>
internal sealed class BiscuitRefusal(Outcome outcome, string reason, BiscuitAttempt attempt) : Decision(outcome, reason)
{
    public BiscuitAttempt Attempt { get; } = attempt;
}
