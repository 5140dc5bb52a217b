using System.Text;
using System.Text.RegularExpressions;
using TrustTools.Biscuit;
using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Syntax;
using TrustTools.KeyNote;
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
        var (language, request) = DecisionObject.Find(summary.Source) switch
        {
            BiscuitDecision decision => (TrustLanguage.Biscuit, Describe(decision)),
            KeyNoteDecision decision => (TrustLanguage.KeyNote, Describe(decision)),
            PolicyDecision decision => (TrustLanguage.Policy, new AuditRequest { Query = Screen(decision.Query.Span.Text) }),
            QcmDecision decision => (TrustLanguage.Qcm, Describe(decision)),
            _ => (default(TrustLanguage?), default(AuditRequest)),
        };
        var reason = _reasonMayQuoteSecret ? "withheld, since the request holds a secret"
            : QuotesSecret(summary) ? "withheld, since it quotes a secret"
            : Secrets.Mask(summary.Reason);
        return new AuditRecord(AuditRecord.CurrentVersion, Display.Time(now), summary.Outcome.ToString(), reason)
        {
            Language = language?.ToString(),
            Request = request,
            Incomplete = request is null ? "no policy was evaluated in this process" : _incomplete,
        };
    }

    // A reason also quotes what the request does not hold: the policy's own constants, and values from a script block.
    private bool QuotesSecret(DecisionSummary summary) =>
        InnerName().Matches(summary.Reason).Concat(ComparedName().Matches(summary.Reason)).Any(match => IsSecretName(match.Groups[1].Value))
        || BearerShape().IsMatch(summary.Reason)
        || (DecisionObject.Find(summary.Source) is BiscuitDecision decision && decision.World.Authorizer.Source.ParameterNames.Any(IsSecretName));

    private AuditRequest Describe(BiscuitDecision decision) => new()
    {
        Blocks = [.. decision.World.Blocks.Select(block => new AuditBlock(Print(block), block.ExternalKey?.ToString()))],
        Facts = Print(DatalogBlock.Empty.With(decision.World.RequestFacts)),
        Parameters = decision.World.Authorizer.Parameters is { Count: > 0 } parameters
            ? parameters.ToDictionary(entry => entry.Key, entry => entry.Value is Term term ? Screen(DatalogPrinter.Print(term), entry.Key) : entry.Value.ToString()!)
            : null,
    };

    private AuditRequest Describe(KeyNoteDecision decision)
    {
        var (check, query) = (decision.Check, decision.Check.Query);
        _incomplete = query.Lookup is null ? null : "its attributes came from a script block";

        // A session can hold thousands of credentials; only those that lead to the requesters can matter.
        var credentials = check.Graph(WorkBudget.Unlimited()).Upward(check.Requesters.Append(null)).Where(edge => !edge.Link.IsTrusted).Select(edge => edge.Link.Assertion)
            .Concat(check.Sets.Skip(1).SelectMany(set => set.Admitted).Select(admitted => admitted.Assertion));
        return new AuditRequest
        {
            Requesters = [.. query.Requesters.Select(MaskPassphrases)],
            Attributes = query.GivenAttributes().ToDictionary(entry => entry.Key, entry => Screen(ByteText.ToText(entry.Value), entry.Key)),
            Values = [.. query.Values],
            Minimum = query.Values[query.Minimum],
            Credentials = [.. credentials.Select(Print).Distinct()],
        };
    }

    private AuditRequest Describe(QcmDecision decision) => new()
    {
        Value = Screen(new QcmPrinter(KeyNames.None).Print(decision.Sought)),
        Set = Screen(decision.Set.Body.Span.Source.Text),
        Principals = decision.Settings.Keys.Aliases.ToDictionary(alias => alias.Key, alias => alias.Value.ToString()),
        Credentials = [.. decision.Settings.Certificates.Select(certificate => certificate.ToString())],
        Time = Display.Time(decision.Settings.Now),
    };

    private string Print(DatalogBlock block) => string.Join(' ', DatalogPrinter.Print(block).Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(statement => Screen(statement)));

    private string Print(Assertion credential)
    {
        var text = new KeyNoteAssertion(credential).ToString();
        _incomplete = credential.Source.Encoding == Encoding.Latin1 && !Ascii.IsValid(text) ? "a credential is not Unicode" : _incomplete;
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
        if (!names.Any(IsSecretName) && Secrets.Mask(text) == text && !Passphrases.AppearIn(text) && !BearerShape().IsMatch(text))
        {
            return text;
        }

        (_incomplete, _reasonMayQuoteSecret) = ("a secret was left out", true);
        return Stars;
    }

    private bool IsSecretName(string name) => SecretName().IsMatch(name) || secretNames.Contains(name, StringComparer.OrdinalIgnoreCase);

    [GeneratedRegex(@"pass(word|wd|phrase)|secret|(token|api.?key|private.?key|authorization|cookie|\bpwd|\bpin)\z", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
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
