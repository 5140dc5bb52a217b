using System.Management.Automation;
using TrustTools.Qcm;
using TrustTools.Qcm.Publishing;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsData.Sync, "QcmMirror", SupportsShouldProcess = true)]
[OutputType(typeof(QcmPublication))]
public sealed class SyncQcmMirrorCommand : TrustCmdlet
{
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    public object Source { get; set; } = null!;

    [Parameter(Mandatory = true, Position = 1)]
    public object Destination { get; set; } = null!;

    [Parameter(Mandatory = true)]
    public object PublicKey { get; set; } = null!;

    [Parameter]
    [Duration(nameof(Timeout))]
    public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(30);

    private protected override void Process()
    {
        var source = QcmArguments.Peer(this, Source, nameof(Source));
        var destination = QcmArguments.Peer(this, Destination, nameof(Destination));
        var mirror = new Mirror(
            source,
            destination,
            KeyArguments.PublicKey(PublicKey, nameof(PublicKey)),
            Timeout,
            Cancellation
        );
        if (ShouldProcess(destination.ToString(), $"Mirror {source}"))
        {
            WriteObject(mirror.Sync(files => WithProgress(files, "Copying changed files")));
        }
    }
}
