using TrustTools.Biscuit;
using TrustTools.Decisions;
using TrustTools.KeyNote;
using TrustTools.Qcm;
using TrustTools.Revocation;

namespace TrustTools.PowerShell;

/// <summary>What an audit record says of an attempt whose credential was revoked or invalid.</summary>
internal static class AuditAttempts
{
    /// <summary>Whether the request was refused without an answer from the policy.</summary>
    public static bool IsTurnedAway(Decision? decision) =>
        decision switch
        {
            BiscuitRefusal or KeyNoteRefusal => true,
            QcmDecision { Result: null } => true,
            _ => false,
        };

    public static string[] RevocationIds(Decision? decision) =>
        decision switch
        {
            BiscuitRefusal refusal => refusal.Attempt.RevocationIds,
            KeyNoteRefusal refusal => refusal.RevocationIds,
            KeyNoteDecision { Outcome: Outcome.Revoked } revoked => revoked.RevocationIds,
            QcmDecision { Outcome: Outcome.Revoked } revoked => IdsOf(revoked),
            _ => [],
        };

    private static string[] IdsOf(QcmDecision decision)
    {
        var certificates = decision.Settings.Certificates.Select(certificate => certificate.RevocationTarget.Id);
        return [.. KeysAskedAbout(decision).Union(certificates).Select(id => id.ToString())];
    }

    private static RevocationId[] KeysAskedAbout(QcmDecision decision) =>
        [.. decision.Sought.Keys.Select(RevocationId.Of)];
}
