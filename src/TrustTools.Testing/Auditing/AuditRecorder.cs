using TrustTools.Auditing;
using TrustTools.Text;

namespace TrustTools.Testing.Auditing;

/// <summary>Makes the audit records of decisions.</summary>
/// <param name="secretNames">Names of values to leave out, beyond the usual ones.</param>
internal sealed class AuditRecorder(EngineSet engines, IReadOnlyCollection<string> secretNames)
{
    public AuditRecord Record(IReportedDecision decision, string? label, DateTimeOffset now)
    {
        var screen = new SecretScreen(secretNames);
        var (language, recorded) = RecordRequest(decision, screen);
        var reason = ScreenReason(decision.Reason, recorded, screen);
        return new AuditRecord(AuditRecord.CurrentVersion, Display.Time(now), decision.Outcome.ToString(), reason)
        {
            Label = label is null ? null : Secrets.Mask(label),
            Language = language?.ToString(),
            Request = recorded?.Request,
            RevocationIds = recorded is { RevocationIds.Length: > 0 } ? recorded.RevocationIds : null,
            Incomplete = recorded switch
            {
                null => "no policy was evaluated in this process",

                // A replay gives no answer to such an attempt, or one that the attempt itself could not have had.
                { IsTurnedAway: true } => $"it was refused as {decision.Outcome} without an answer from the policy",
                _ => screen.Gap,
            },
        };
    }

    private static string ScreenReason(string reason, RecordedRequest? recorded, SecretScreen screen)
    {
        // The reason for turning an attempt away quotes no value of its request.
        if (screen.HasHiddenValue && recorded is not { IsTurnedAway: true })
        {
            return "withheld, since the request holds a secret";
        }

        var policyHasSecret = recorded?.NamesInPolicy.Any(screen.IsSecretName) == true;
        return policyHasSecret || screen.IsQuotedIn(reason)
            ? "withheld, since it quotes a secret"
            : Secrets.Mask(reason);
    }

    private (TrustLanguage? Language, RecordedRequest? Request) RecordRequest(
        IReportedDecision decision,
        SecretScreen screen
    )
    {
        if (decision.Evaluation is not { } evaluation)
        {
            return (null, null);
        }

        foreach (var engine in engines.All)
        {
            if (engine.Record(evaluation, screen) is { } recorded)
            {
                return (engine.Language, recorded);
            }
        }

        return (null, null);
    }
}
