using System.Management.Automation;
using TrustTools.Decisions;
using TrustTools.KeyNote;
using TrustTools.Text;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsData.Compare, "TrustDecision")]
[OutputType(typeof(TrustDecisionChange))]
public sealed class CompareTrustDecisionCommand : TrustCmdlet
{
    private readonly DateTimeOffset _now = DateTimeOffset.UtcNow;
    private PolicyVersion _old = null!;
    private PolicyVersion _new = null!;
    private int _given;
    private int _compared;

    [Parameter(Position = 0)]
    [ValidateNotNullOrEmpty]
    [SupportsWildcards]
    public string[]? PolicyPath { get; set; }

    [Parameter(Position = 1)]
    [ValidateNotNullOrEmpty]
    [SupportsWildcards]
    public string[]? DifferencePolicyPath { get; set; }

    [Parameter]
    public object? Policy { get; set; }

    [Parameter]
    public object? DifferencePolicy { get; set; }

    [Parameter(ValueFromPipeline = true)]
    public object? Request { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    [SupportsWildcards]
    public string[]? AuditPath { get; set; }

    [Parameter]
    public object? Common { get; set; }

    [Parameter]
    public TrustLanguage? Language { get; set; }

    private protected override void Begin()
    {
        _old = new PolicyVersion(this, nameof(Policy), Policy, PolicyPath, Language, Cancellation);
        _new = new PolicyVersion(
            this,
            nameof(DifferencePolicy),
            DifferencePolicy,
            DifferencePolicyPath,
            _old.Language,
            Cancellation
        );
    }

    private protected override void Process()
    {
        foreach (var request in WasGiven(nameof(Request)) ? Arguments.Items(Request) : [])
        {
            var name =
                Arguments.TryGetMember(request, "Name", out var given) && given is not null
                    ? given.ToString()!
                    : $"request {_given + 1}";
            _given++;
            Attempt(name, () => Compare(name, request!, ReadRequest(request)));
        }
    }

    private protected override void End()
    {
        var incomplete = new List<string>();
        foreach (var path in ResolveInputPaths(AuditPath ?? []))
        {
            foreach (var (number, line) in WithProgress(AuditLog.ReadLines(path), "Replaying requests"))
            {
                var place = SourceText.Place(path, number);
                Attempt(place, () => Replay(place, line, incomplete));
            }
        }

        if (incomplete.Count > 0)
        {
            WriteWarning(
                $"{Display.Count(incomplete.Count, "logged request")} cannot be replayed, first {Display.Printable(incomplete[0])}."
            );
        }

        // No output reads as "nothing changes".
        if (_compared == 0)
        {
            throw TrustException.InvalidArgument(
                $"No {_old.Language} request was compared; give -Request or -AuditPath."
            );
        }
    }

    private void Replay(string place, string line, List<string> incomplete)
    {
        var record = AuditLog.Parse(line);
        if (record.Language is not null && !Enum.GetNames<TrustLanguage>().Contains(record.Language))
        {
            throw AuditLog.Invalid("its language is not known");
        }

        if (record.Language is not null && record.Language != _old.Language.ToString())
        {
            return;
        }

        if (record is { Incomplete: null, Request: { } request })
        {
            Compare(
                record.Label is null ? place : $"{Display.Printable(record.Label)} ({place})",
                line,
                AuditReplay.ToParameters(request, _old.Language)
            );
        }
        else
        {
            incomplete.Add($"{place}: {record.Incomplete}");
        }
    }

    private Dictionary<string, object?> ReadRequest(object? request)
    {
        var entries =
            Arguments.Unwrap(request) is string text && _old.Language is TrustLanguage.Policy or TrustLanguage.Qcm
                ? [(_old.Language == TrustLanguage.Policy ? "Query" : "Value", text)]
                : Arguments.Entries(request, nameof(Request));
        var parameters = new Dictionary<string, object?>(StringComparer.OrdinalIgnoreCase);
        entries.ToList().ForEach(entry => parameters[entry.Name] = entry.Value);
        parameters.Remove("Name");
        return parameters;
    }

    private void Compare(string name, object request, Dictionary<string, object?> parameters)
    {
        foreach (var (parameter, value) in Common is null ? [] : Arguments.Entries(Common, nameof(Common)))
        {
            parameters.TryAdd(parameter, value);
        }

        // Both versions must see one clock.
        if (_old.Language != TrustLanguage.Policy && !parameters.ContainsKey("NoTime"))
        {
            parameters.TryAdd("Time", _now);
        }

        if (_old.Language == TrustLanguage.Policy && !parameters.ContainsKey("Query"))
        {
            throw TrustException.InvalidArgument("it has no Query");
        }

        var (before, after) = (_old.Decide(parameters), _new.Decide(parameters));
        foreach (var (old, current) in before.Zip(after))
        {
            // A wrong key makes every token invalid, and that must not read as "nothing changes".
            if (old.Outcome == Outcome.Invalid && current.Outcome == Outcome.Invalid)
            {
                WriteWarning($"Neither version was asked about {name}: {current.Reason}.");
                continue;
            }

            _compared++;
            if (old.Outcome == Outcome.Error && current.Outcome == Outcome.Error)
            {
                throw new TrustException(
                    "NotCompared",
                    FailureKind.InvalidOperation,
                    $"neither version can decide it: {current.Reason}"
                );
            }

            if (
                old.Outcome != current.Outcome
                || old.Text(nameof(KeyNoteDecision.ComplianceValue))
                    != current.Text(nameof(KeyNoteDecision.ComplianceValue))
            )
            {
                WriteObject(
                    new TrustDecisionChange(
                        old.Text("Query") is { } query && name.StartsWith("request ", StringComparison.Ordinal)
                            ? query
                            : name,
                        request,
                        old,
                        current
                    )
                );
            }
        }
    }

    private void Attempt(string name, Action compare) =>
        Try(() =>
        {
            try
            {
                compare();
            }
            catch (TrustException error)
            {
                throw new TrustException(
                    error.ErrorId,
                    error.Kind,
                    $"Cannot compare {name}: {error.Summary.TrimEnd('.')}.",
                    error
                );
            }
        });
}
