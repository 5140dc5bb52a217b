using TrustTools.Text;

namespace TrustTools.Analysis;

/// <summary>
/// One kind of mistake, with the severity and the fix that its findings have unless they know better.
/// </summary>
internal sealed record AnalyzerRule(string Id, TrustFindingSeverity Severity, string Summary, string Fix)
{
    /// <summary>Advice is reported only when it is asked for, so that a gate on "no findings" keeps passing.</summary>
    public bool IsOnByDefault => Severity != TrustFindingSeverity.Information;

    public TrustFinding At(
        SourceSpan span,
        string message,
        string? fix = null,
        TrustFindingSeverity? severity = null
    ) => new(Id, severity ?? Severity, span.Source.Path ?? "", span.Source.Locate(span.Start), message, fix ?? Fix);

    public TrustFinding At(TrustSyntaxException error) => At(error.Span, error.Problem, error.Hint);

    public TrustFinding ForFile(string path, string message) => new(Id, Severity, path, (1, 1), message, Fix);
}
