namespace TrustTools.Text;

/// <summary>A stretch of source text.</summary>
internal readonly record struct SourceSpan(SourceText Source, int Start, int Length)
{
    public int End => Start + Length;

    public int Line => Source.Locate(Start).Line;

    public int Column => Source.Locate(Start).Column;

    public string Text => Source.Text.Substring(Start, Length);

    public SourceSpan Through(SourceSpan last) => this with { Length = last.End - Start };

    public TrustSyntaxException Error(string errorId, string message, string? hint = null) =>
        new(errorId, this, message, hint);

    public override string ToString() =>
        Source.Path is null ? $"line {Line}, column {Column}" : $"{Source.Path}:{Line}:{Column}";
}
