using System.Text;
using TrustTools.Auditing;
using TrustTools.Decisions;
using TrustTools.Engines;
using TrustTools.KeyNote.Evaluation;
using TrustTools.KeyNote.Model;
using TrustTools.Limits;

namespace TrustTools.KeyNote.Auditing;

/// <summary>Writes a compliance query into an audit record, and reads it back.</summary>
internal sealed class KeyNoteAudit(SecretScreen screen)
{
    public static Request Replay(AuditRequest recorded) =>
        Request
            .Empty.With("Requester", AuditErrors.Required(recorded.Requesters))
            .WithOptional("Attribute", recorded.Attributes)
            .WithOptional("Values", recorded.Values)
            .WithOptional("Minimum", recorded.Minimum)
            .WithOptional("Assertion", recorded.Credentials);

    public RecordedRequest? Record(Decision decision) =>
        decision switch
        {
            KeyNoteDecision answered => new RecordedRequest(Describe(answered.Check))
            {
                RevocationIds = answered.Outcome == Outcome.Revoked ? answered.RevocationIds : [],
            },
            KeyNoteRefusal refusal => new RecordedRequest(Describe(refusal.Query, Presented(refusal.Sets)))
            {
                IsTurnedAway = true,
                RevocationIds = refusal.RevocationIds,
            },
            _ => null,
        };

    // The first set is the policy or the session; the others came with the request.
    private static IEnumerable<Assertion> Presented(IEnumerable<AssertionSet> sets) =>
        sets.Skip(1).SelectMany(set => set.Admitted).Select(admitted => admitted.Assertion);

    private AuditRequest Describe(ComplianceCheck check)
    {
        // A session can hold thousands of credentials; only those that lead to the requesters can matter.
        var leading = check
            .Graph(WorkBudget.Unlimited())
            .Upward(check.Requesters.Append(null))
            .Where(edge => !edge.Link.IsTrusted)
            .Select(edge => edge.Link.Assertion);
        return Describe(check.Query, leading.Concat(Presented(check.Sets)));
    }

    private AuditRequest Describe(ComplianceQuery query, IEnumerable<Assertion> credentials)
    {
        if (query.Lookup is not null)
        {
            screen.NoteGap("its attributes came from a script block");
        }

        return new AuditRequest
        {
            Requesters = [.. query.Requesters.Select(screen.ScreenPrincipal)],
            Attributes = query
                .GivenAttributes()
                .ToDictionary(entry => entry.Key, entry => screen.Screen(ByteText.ToText(entry.Value), entry.Key)),
            Values = [.. query.Values],
            Minimum = query.Values[query.Minimum],
            Credentials = [.. credentials.Select(Print).Distinct()],
        };
    }

    private string Print(Assertion credential)
    {
        var text = credential.Text;
        if (credential.Source.Encoding == Encoding.Latin1 && !Ascii.IsValid(text))
        {
            screen.NoteGap("a credential is not Unicode");
        }

        return screen.MaskPassphrases(text);
    }
}
