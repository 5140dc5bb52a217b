using TrustTools.Text;

namespace TrustTools.Decisions;

/// <summary>A place in a policy that bears on a decision.</summary>
public sealed class TrustLocation
{
    /// <param name="text">What stands there, when the source itself may hold a secret.</param>
    internal TrustLocation(SourceSpan span, string note, string? text = null)
    {
        Path = span.Source.Path;
        Line = span.Line;
        Column = span.Column;
        Note = Display.Printable(note);
        Text = Quote(text ?? span.Text);
    }

    /// <summary>Null for a policy that was given as text.</summary>
    public string? Path { get; }

    public int Line { get; }

    public int Column { get; }

    public string Text { get; }

    /// <summary>The part it played.</summary>
    public string Note { get; }

    public override string ToString() => $"{(Path is null ? $"line {Line}" : $"{Path}:{Line}")}: `{Text}` {Note}";

    internal static string Quote(string text)
    {
        var lines = text.Split(['\r', '\n'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        var masked = Secrets.MaskPrivateKeys(string.Join(' ', lines));
        return Display.Printable(Display.Shorten(masked));
    }

    /// <summary>Nothing for what has no source, such as a statement of a token.</summary>
    internal static IEnumerable<TrustLocation> At(SourceSpan? span, string note) =>
        span is { } place ? [new TrustLocation(place, note)] : [];
}
