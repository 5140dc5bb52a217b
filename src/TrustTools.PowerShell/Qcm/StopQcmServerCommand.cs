using System.Management.Automation;
using TrustTools.Qcm;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsLifecycle.Stop, "QcmServer")]
public sealed class StopQcmServerCommand : TrustCmdlet
{
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    public QcmServer[] Server { get; set; } = [];

    private protected override void Process() => Array.ForEach(Server, server => server.Dispose());
}
