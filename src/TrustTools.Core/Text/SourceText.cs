namespace TrustTools.Text;

/// <summary>Policy text together with the file it came from, if any.</summary>
internal sealed class SourceText
{
    public const int MaxLength = 64 * 1024 * 1024;

    private readonly int _firstLine;
    private int[]? _lineStarts;

    public SourceText(string text, string? path = null, int firstLine = 1)
    {
        if (text.Length > MaxLength)
        {
            throw new TrustException(
                "LimitExceeded",
                FailureKind.Limit,
                $"The source is longer than the limit of {Display.Count(MaxLength, "character")}."
            );
        }

        // Text read by other tools often keeps its byte-order mark.
        Text = text.StartsWith('\uFEFF') ? text[1..] : text;
        Path = path;
        _firstLine = firstLine;
    }

    public string Text { get; }

    public string? Path { get; }

    private int[] LineStarts => _lineStarts ??= FindLineStarts(Text);

    /// <summary>A line as a reason names it.</summary>
    public static string Place(string? path, int line) =>
        path is null ? $"line {line}" : $"{System.IO.Path.GetFileName(path)}:{line}";

    /// <summary>The one-based line and column of an offset.</summary>
    public (int Line, int Column) Locate(int offset)
    {
        var found = Array.BinarySearch(LineStarts, offset);
        var index = found >= 0 ? found : ~found - 1;
        return (index + _firstLine, offset - LineStarts[index] + 1);
    }

    public ReadOnlySpan<char> LineText(int line)
    {
        line -= _firstLine - 1;
        var end = line < LineStarts.Length ? LineStarts[line] : Text.Length;
        return Text.AsSpan()[LineStarts[line - 1]..end].TrimEnd("\r\n");
    }

    private static int[] FindLineStarts(string text)
    {
        List<int> starts = [0];
        for (var i = 0; i < text.Length; i++)
        {
            if (text[i] == '\n' || (text[i] == '\r' && (i + 1 == text.Length || text[i + 1] != '\n')))
            {
                starts.Add(i + 1);
            }
        }

        return [.. starts];
    }
}
