using System.Management.Automation;
using TrustTools.Engines;
using TrustTools.Testing.Auditing;
using TrustTools.Testing.Review;
using TrustTools.Text;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsData.Compare, "TrustDecision")]
[OutputType(typeof(TrustDecisionChange))]
public sealed class CompareTrustDecisionCommand : TrustCmdlet
{
    private readonly GuardHost _host = new();
    private ITrustEngine _engine = null!;
    private ChangeReview _review = null!;
    private int _requestCount;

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
        var old = GivenPolicies.Read(this, nameof(Policy), Policy, PolicyPath);
        _engine = GivenPolicies.EngineFor(old, Language);
        var before = _engine.Load(old, Cancellation);
        var after = _engine.Load(
            GivenPolicies.Read(this, nameof(DifferencePolicy), DifferencePolicy, DifferencePolicyPath),
            Cancellation
        );
        _review = new ChangeReview(_engine, before, after, _host, WriteWarning) { Common = ReadCommon };
    }

    private protected override void Process()
    {
        foreach (var request in WasGiven(nameof(Request)) ? Arguments.Items(Request) : [])
        {
            _requestCount++;
            Arguments.TryGetMember(request, "Name", out var givenName);
            var name = givenName?.ToString() ?? $"request {_requestCount}";
            WriteChanges(name, request!, () =>
                _review.Compare(name, isNamed: givenName is not null, ReadRequest(request))
            );
        }
    }

    private protected override void End()
    {
        foreach (var path in ResolveInputPaths(AuditPath ?? []))
        {
            foreach (var (number, line) in WithProgress(AuditLog.ReadLines(path), "Replaying requests"))
            {
                var place = SourceText.Place(path, number);
                WriteChanges(place, line, () => _review.Replay(place, line));
            }
        }

        if (_review.IncompleteWarning is { } warning)
        {
            WriteWarning(warning);
        }

        _review.RequireAnyCompared();
    }

    private static Request ReadArguments(object? table, string parameter) =>
        Arguments
            .Entries(table, parameter)
            .Aggregate(Engines.Request.Empty, (request, entry) => request.With(entry.Name, entry.Value));

    private Request ReadCommon() => Common is null ? Engines.Request.Empty : ReadArguments(Common, nameof(Common));

    private Request ReadRequest(object? request) =>
        Arguments.Unwrap(request) is string text && _engine.MainArgument is { } main
            ? Engines.Request.Empty.With(main, text)
            : ReadArguments(request, nameof(Request)).Without("Name");

    /// <summary>A request that cannot be compared fails alone, with its name in the error.</summary>
    private void WriteChanges(string name, object request, Func<IEnumerable<DecisionChange>> compare)
    {
        try
        {
            foreach (var change in compare())
            {
                WriteObject(
                    new TrustDecisionChange(
                        change.Name,
                        request,
                        _host.AsWritten(change.Before),
                        _host.AsWritten(change.After)
                    )
                );
            }
        }
        catch (TrustException error)
        {
            var message = $"Cannot compare {name}: {error.Summary.TrimEnd('.')}.";
            WriteError(ErrorRecords.From(new TrustException(error.ErrorId, error.Kind, message, error)));
        }
    }
}
