namespace TrustTools.PowerShell;

/// <summary>
/// Puts a raw token back together after the pipeline has split it into bytes. Answering each byte would give a guard
/// an array of decisions, and an array is true.
/// </summary>
internal sealed class PipedBytes
{
    private readonly List<byte> _bytes = [];

    /// <summary>Handles the item now, unless it is a byte or a blank line of a file.</summary>
    public void Accept(object? item, Action<object?> handle)
    {
        if (Arguments.Unwrap(item) is byte next)
        {
            _bytes.Add(next);
        }
        else if (!Arguments.IsBlankLineOfFile(item))
        {
            handle(item);
        }
    }

    public void Flush(Action<object?> handle)
    {
        if (_bytes.Count > 0)
        {
            handle(_bytes.ToArray());
        }
    }
}
