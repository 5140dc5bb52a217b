using System.Management.Automation;
using TrustTools.Revocation;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsCommon.Get, "TrustRevocationStore", SupportsShouldProcess = true)]
[OutputType(typeof(TrustRevocationStore))]
public sealed class GetTrustRevocationStoreCommand : StoreCmdlet
{
    [Parameter]
    public SwitchParameter Create { get; set; }

    private protected override void Process()
    {
        if (Create && ShouldProcess(Target.Location, "Create revocation store"))
        {
            Target.Use(session => session.ListId(), mayCreate: true);
        }

        WriteObject(Target);
    }
}
