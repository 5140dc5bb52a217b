using System.Management.Automation;

namespace TrustTools.PowerShell;

/// <summary>A command that writes one object to a file, or to the pipeline when no file is named.</summary>
public abstract class ExportCmdlet : TrustCmdlet
{
    private bool _hasWritten;

    private protected ExportCmdlet() { }

    [Parameter(Position = 1)]
    [ValidateNotNullOrEmpty]
    public string? Path { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? LiteralPath { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    private protected override void Begin() => OneOf(nameof(Path), nameof(LiteralPath));

    /// <param name="content">Text or bytes. A text file ends with a newline.</param>
    private protected void Export(object content, string action, bool ownerOnly = false)
    {
        if ((Path ?? LiteralPath) is not { } path)
        {
            WriteObject(content, enumerateCollection: false);
            return;
        }

        if (_hasWritten)
        {
            throw TrustException.InvalidArgument(
                $"Only the first object was written to '{path}'; export each to a file of its own."
            );
        }

        _hasWritten = true;
        var bytes = content is string text ? AsLines(text) : (byte[])content;
        WriteFile(path, action, bytes, Force, ownerOnly);
    }

    private static byte[] AsLines(string text) =>
        Text.TextDecoder.Utf8.GetBytes(text.EndsWith('\n') ? text : text + "\n");
}
