using System.Management.Automation;
using TrustTools.IO;
using TrustTools.Keys;
using TrustTools.Text;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsData.Import, "TrustKeySet", DefaultParameterSetName = nameof(Path))]
[OutputType(typeof(TrustPublicKey))]
public sealed class ImportTrustKeySetCommand : TrustCmdlet
{
    [Parameter(ParameterSetName = nameof(Path), Mandatory = true, Position = 0)]
    [SupportsWildcards]
    public string? Path { get; set; }

    [Parameter(ParameterSetName = nameof(LiteralPath), Mandatory = true)]
    public string? LiteralPath { get; set; }

    [Parameter(ParameterSetName = nameof(Uri), Mandatory = true)]
    public string? Uri { get; set; }

    [Parameter]
    [Duration(nameof(Timeout))]
    public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(30);

    private protected override void Process()
    {
        if ((Uri ?? (Path?.Contains("://", StringComparison.Ordinal) == true ? Path : null)) is { } address)
        {
            Import(Download(address));
        }
        else
        {
            KeyFiles.ForEach(this, [Path ?? LiteralPath!], literal: Path is null, Import);
        }
    }

    private byte[] Download(string address)
    {
        if (Timeout > TimeSpan.FromDays(1))
        {
            throw TrustException.InvalidArgument("-Timeout cannot be longer than a day.");
        }

        var uri = WebDownload.ParseUri(address);
        return new WebDownload(KeyReader.MaxBytes, Timeout).Get(
            uri.PathAndQuery == "/" ? new Uri(uri, WebKeySet.WellKnownPath) : uri,
            Cancellation
        );
    }

    private void Import(byte[] content) =>
        WriteObject(WebKeySet.Read(TextDecoder.Decode(content, "The key set")), enumerateCollection: true);
}
