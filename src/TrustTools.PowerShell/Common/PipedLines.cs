namespace TrustTools.PowerShell;

/// <summary>Puts a text back together after Get-Content has split it into lines.</summary>
internal sealed class PipedLines
{
    private readonly List<string> _lines = [];

    /// <summary>Handles the item now, unless it is a single line.</summary>
    public void Accept(object? item, Action<object?> handle)
    {
        if (Arguments.Unwrap(item) is string line && !line.Contains('\n'))
        {
            _lines.Add(line);
        }
        else
        {
            handle(item);
        }
    }

    public void Flush(Action<object?> handle)
    {
        if (_lines.Count > 0)
        {
            handle(string.Join('\n', _lines) + "\n");
        }
    }
}
