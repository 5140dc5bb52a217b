using System.Management.Automation;
using TrustTools.Biscuit;
using TrustTools.Biscuit.Doubts;
using TrustTools.Decisions;

namespace TrustTools.PowerShell;

internal static class BiscuitDecisionObject
{
    public static PSObject Create(Decision decision, IReadOnlyList<BiscuitWarning> warnings)
    {
        var details = decision as BiscuitDecision;
        return DecisionObject.Create(
            decision,
            "TrustTools.Biscuit.Decision",
            (nameof(details.MatchedPolicy), () => details?.MatchedPolicy),
            (nameof(details.FailedChecks), () => details?.FailedChecks ?? []),
            (nameof(details.Facts), () => details?.Facts ?? []),
            (nameof(details.Warnings), () => warnings.Select(warning => warning.Message).ToArray())
        );
    }
}
