using System.Management.Automation;
using TrustTools.Text;

namespace TrustTools.PowerShell;

/// <summary>A command that makes one object from source text, piped lines or files.</summary>
public abstract class SourceCmdlet : TrustCmdlet
{
    private readonly List<string> _lines = [];

    private protected SourceCmdlet() { }

    [Parameter(Position = 0, ValueFromPipeline = true)]
    [ValidateNotNull]
    public string[]? Text { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    [SupportsWildcards]
    public string[]? Path { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string[]? LiteralPath { get; set; }

    private protected sealed override void Process() => _lines.AddRange(Text ?? []);

    private protected SourceText[] ReadSources() =>
        ReadSources(Text is null ? null : [.. _lines], Path, LiteralPath, nameof(Text));
}
