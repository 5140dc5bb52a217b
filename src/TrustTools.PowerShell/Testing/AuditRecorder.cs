using System.Text;
using System.Text.RegularExpressions;
using TrustTools.Biscuit;
using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Evaluation;
using TrustTools.Biscuit.Syntax;
using TrustTools.KeyNote;
using TrustTools.KeyNote.Evaluation;
using TrustTools.KeyNote.Model;
using TrustTools.Limits;
using TrustTools.Policy;
using TrustTools.Qcm;
using TrustTools.Qcm.Syntax;
using TrustTools.Text;

namespace TrustTools.PowerShell;

/// <summary>Makes the audit record of one decision, leaving out whatever has the name or the shape of a secret.</summary>
internal sealed partial class AuditRecorder(IReadOnlyCollection<string> secretNames)
{
    private const string Stars = "***";

    private string? _incomplete;
    private bool _reasonMayQuoteSecret;

    public AuditRecord Record(DecisionSummary summary, DateTimeOffset now)
    {
        var source = DecisionObject.Find(summary.Source);
        var (language, request) = source switch
        {
            BiscuitDecision decision => (TrustLanguage.Biscuit, Describe(decision)),
            BiscuitRefusal refusal => (TrustLanguage.Biscuit, Describe(refusal.Attempt)),
            KeyNoteRefusal refusal => (TrustLanguage.KeyNote, Describe(refusal)),
            KeyNoteDecision decision => (TrustLanguage.KeyNote, Describe(decision)),
            PolicyDecision decision => (
                TrustLanguage.Policy,
                new AuditRequest { Query = Screen(decision.Query.Span.Text) }
            ),
            QcmDecision decision => (TrustLanguage.Qcm, Describe(decision)),
            _ => (default(TrustLanguage?), default(AuditRequest)),
        };

        // A replay gives no answer to such an attempt, or one that the attempt itself could not have had.
        var isTurnedAway = AuditAttempts.IsTurnedAway(source);
        if (isTurnedAway)
        {
            _incomplete = $"it was refused as {summary.Outcome} without an answer from the policy";
        }

        // The reason for turning an attempt away quotes no value of its request.
        var reason = Reason(summary, mayQuoteRequest: !isTurnedAway);
        return new AuditRecord(AuditRecord.CurrentVersion, Display.Time(now), summary.Outcome.ToString(), reason)
        {
            Language = language?.ToString(),
            Request = request,
            RevocationIds = AuditAttempts.RevocationIds(source) is { Length: > 0 } ids ? ids : null,
            Incomplete = request is null ? "no policy was evaluated in this process" : _incomplete,
        };
    }

    private string Reason(DecisionSummary summary, bool mayQuoteRequest)
    {
        if (mayQuoteRequest && _reasonMayQuoteSecret)
        {
            return "withheld, since the request holds a secret";
        }

        return QuotesSecret(summary) ? "withheld, since it quotes a secret" : Secrets.Mask(summary.Reason);
    }

    // A reason also quotes what the request does not hold: the policy's own constants, and values from a script block.
    private bool QuotesSecret(DecisionSummary summary) =>
        InnerName()
            .Matches(summary.Reason)
            .Concat(ComparedName().Matches(summary.Reason))
            .Any(match => IsSecretName(match.Groups[1].Value))
        || BearerShape().IsMatch(summary.Reason)
        || (
            DecisionObject.Find(summary.Source) is BiscuitDecision decision
            && decision.World.Authorizer.Source.ParameterNames.Any(IsSecretName)
        );

    private AuditRequest Describe(BiscuitDecision decision) =>
        new()
        {
            Blocks =
            [
                .. decision.World.Blocks.Select(block => new AuditBlock(Print(block), block.ExternalKey?.ToString())),
            ],
            Facts = Print(DatalogBlock.Empty.With(decision.World.RequestFacts)),
            Parameters = Describe(decision.World.Authorizer),
        };

    // The token's blocks stay out: they are not to be believed, and beside its ids they would make up most of it.
    private AuditRequest Describe(BiscuitAttempt attempt) =>
        new()
        {
            Facts = Print(DatalogBlock.Empty.With(attempt.Facts)),
            Parameters = Describe(attempt.Context.Authorizer),
        };

    private Dictionary<string, string>? Describe(PreparedAuthorizer authorizer) =>
        authorizer.Parameters is { Count: > 0 } parameters
            ? parameters.ToDictionary(entry => entry.Key, entry => PrintParameter(entry.Key, entry.Value))
            : null;

    private string PrintParameter(string name, object value) =>
        value is Term term ? Screen(DatalogPrinter.Print(term), name) : value.ToString()!;

    private AuditRequest Describe(KeyNoteDecision decision)
    {
        // A session can hold thousands of credentials; only those that lead to the requesters can matter.
        var check = decision.Check;
        var leading = check
            .Graph(WorkBudget.Unlimited())
            .Upward(check.Requesters.Append(null))
            .Where(edge => !edge.Link.IsTrusted)
            .Select(edge => edge.Link.Assertion);
        return Describe(check.Query, leading.Concat(Presented(check.Sets)));
    }

    private AuditRequest Describe(KeyNoteRefusal refusal) => Describe(refusal.Query, Presented(refusal.Sets));

    private static IEnumerable<Assertion> Presented(IEnumerable<AssertionSet> sets) =>
        sets.Skip(1).SelectMany(set => set.Admitted).Select(admitted => admitted.Assertion);

    private AuditRequest Describe(ComplianceQuery query, IEnumerable<Assertion> credentials)
    {
        _incomplete = query.Lookup is null ? null : "its attributes came from a script block";
        return new AuditRequest
        {
            Requesters = [.. query.Requesters.Select(ScreenRequester)],
            Attributes = query
                .GivenAttributes()
                .ToDictionary(entry => entry.Key, entry => Screen(ByteText.ToText(entry.Value), entry.Key)),
            Values = [.. query.Values],
            Minimum = query.Values[query.Minimum],
            Credentials = [.. credentials.Select(Print).Distinct()],
        };
    }

    // A private key in the place of a public one is the usual way to be an invalid requester.
    private string ScreenRequester(string requester)
    {
        var isSecret = Secrets.MaskCredentials(requester) != requester || BearerShape().IsMatch(requester);
        return isSecret ? LeaveOut() : MaskPassphrases(requester);
    }

    private AuditRequest Describe(QcmDecision decision) =>
        new()
        {
            Value = Screen(new QcmPrinter(KeyNames.None).Print(decision.Sought)),
            Set = Screen(decision.Set.Body.Span.Source.Text),
            Principals = decision.Settings.Keys.Aliases.ToDictionary(
                alias => alias.Key,
                alias => alias.Value.ToString()
            ),
            Credentials = [.. decision.Settings.Certificates.Select(certificate => certificate.ToString())],
            Time = Display.Time(decision.Settings.Now),
        };

    private string Print(DatalogBlock block) =>
        string.Join(
            ' ',
            DatalogPrinter
                .Print(block)
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(statement => Screen(statement))
        );

    private string Print(Assertion credential)
    {
        var text = new KeyNoteAssertion(credential).ToString();
        _incomplete =
            credential.Source.Encoding == Encoding.Latin1 && !Ascii.IsValid(text)
                ? "a credential is not Unicode"
                : _incomplete;
        return MaskPassphrases(text);
    }

    // KeyNote's reasons mask these themselves.
    private string MaskPassphrases(string text)
    {
        var masked = Passphrases.MaskValue(text);
        _incomplete = masked == text ? _incomplete : "a secret was left out";
        return masked;
    }

    private string Screen(string text, string? name = null)
    {
        var names = InnerName().Matches(text).Select(match => match.Groups[1].Value).Append(name ?? "");
        if (
            !names.Any(IsSecretName)
            && Secrets.Mask(text) == text
            && !Passphrases.AppearIn(text)
            && !BearerShape().IsMatch(text)
        )
        {
            return text;
        }

        return LeaveOut();
    }

    private string LeaveOut()
    {
        _incomplete = "a secret was left out";
        _reasonMayQuoteSecret = true;
        return Stars;
    }

    private bool IsSecretName(string name) =>
        SecretName().IsMatch(name) || secretNames.Contains(name, StringComparer.OrdinalIgnoreCase);

    [GeneratedRegex(
        @"pass(word|wd|phrase)|secret|(token|api.?key|private.?key|authorization|cookie|\bpwd|\bpin)\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex SecretName();

    // The name of a predicate, or the key of a map.
    [GeneratedRegex(@"(?<![\w:-])((?>[\w:-]+))(?:\(|"":)")]
    private static partial Regex InnerName();

    // A KeyNote attribute on either side of a comparison, or given with its value.
    [GeneratedRegex(@"\b(?<1>(?>\w+))(?= ?[=!~<>]=| [<>] | is "")|(?<=[=!~<>]= ?[@&$]?)(?<1>\w+)")]
    private static partial Regex ComparedName();

    [GeneratedRegex(@"\beyJ[\w-]{8,2000}\.|\b(Bearer|Basic) [\w+/=.-]{16}|PRIVATE KEY-----")]
    private static partial Regex BearerShape();
}
