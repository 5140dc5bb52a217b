using TrustTools.Auditing;
using TrustTools.Decisions;
using TrustTools.Engines;
using TrustTools.Qcm.Model;
using TrustTools.Qcm.Syntax;
using TrustTools.Revocation;
using TrustTools.Text;

namespace TrustTools.Qcm.Auditing;

/// <summary>Writes a membership query into an audit record, and reads it back.</summary>
internal static class QcmAudit
{
    public static RecordedRequest Record(QcmDecision decision, SecretScreen screen)
    {
        var settings = decision.Settings;
        var request = new AuditRequest
        {
            Value = screen.Screen(QcmPrinter.Canonical.Print(decision.Sought)),
            Set = screen.Screen(decision.Set.Body.Span.Source.Text),
            Principals = settings.Keys.Aliases.ToDictionary(alias => alias.Key, alias => alias.Value.ToString()),
            Credentials = [.. settings.Certificates.Select(certificate => certificate.ToString())],
            Time = Display.Time(settings.Now),
        };
        return new RecordedRequest(request)
        {
            IsTurnedAway = decision.Result is null,
            RevocationIds = decision.Outcome == Outcome.Revoked ? IdsOf(decision) : [],
        };
    }

    public static Request Replay(AuditRequest recorded) =>
        Request
            .Empty.With("Value", ReadValue(AuditErrors.Required(recorded.Value)))
            .WithOptional("Set", recorded.Set)
            .WithOptional("Principal", recorded.Principals)
            .WithOptional("Certificate", recorded.Credentials)
            .WithOptional("Time", recorded.Time);

    private static string[] IdsOf(QcmDecision decision)
    {
        var keys = decision.Sought.Keys.Select(RevocationId.Of);
        var certificates = decision.Settings.Certificates.Select(certificate => certificate.RevocationTarget.Id);
        return [.. keys.Union(certificates).Select(id => id.ToString())];
    }

    private static Value ReadValue(string text)
    {
        var query = new QcmParser(new SourceText(text), KeyNames.None).ParseQuery();
        return query.Body is Literal literal ? literal.Value : throw AuditErrors.Invalid("its value is not a constant");
    }
}
