using TrustTools.Text;

namespace TrustTools.Biscuit.Doubts;

/// <summary>Something that the caller may have meant, but probably did not.</summary>
internal sealed class BiscuitWarning(string cause, string message)
{
    /// <summary>The same for warnings that one pipeline need show only once.</summary>
    public string Cause { get; } = cause;

    public string Message { get; } = Display.Printable(Secrets.MaskCredentials(message));
}
