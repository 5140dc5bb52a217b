using TrustTools.Text;

namespace TrustTools;

/// <summary>A mistake at a known place in source text, in any of the languages.</summary>
public sealed class TrustSyntaxException : TrustException
{
    private const int ExcerptRadius = 60;

    internal TrustSyntaxException(string errorId, SourceSpan span, string problem, string? hint, string? quotable = null)
        : base(errorId, FailureKind.Syntax, Render(span, problem, hint, quotable ?? span.Source.Text))
    {
        (Path, Line, Column, Hint) = (span.Source.Path, span.Line, span.Column, hint);
        (Span, Problem) = (span, problem);
    }

    public string? Path { get; }

    public int Line { get; }

    public int Column { get; }

    public string? Hint { get; }

    internal SourceSpan Span { get; }

    internal string Problem { get; }

    internal override string Summary => $"{Span}: {Problem}";

    // The quotable text is the source with its secrets starred out, so the marker still lines up.
    private static string Render(SourceSpan span, string problem, string? hint, string quotable)
    {
        var lineStart = span.Start - span.Column + 1;
        var line = quotable.Substring(lineStart, span.Source.LineText(span.Line).Length);
        var column = Math.Min(span.Column - 1, line.Length);
        var from = Math.Max(0, column - ExcerptRadius);
        var to = Math.Min(line.Length, column + ExcerptRadius);
        var excerpt = Display.Printable(Secrets.Mask(line)[from..to].Replace('\t', ' '));
        var marker = new string(' ', column - from) + new string('^', Math.Max(1, Math.Min(span.Length, to - column)));
        return $"{span}: {Secrets.Mask(problem)}\n    {excerpt}\n    {marker}" + (hint is null ? "" : $"\nHint: {hint}");
    }
}
