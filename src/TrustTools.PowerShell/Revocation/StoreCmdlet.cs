using System.Management.Automation;
using TrustTools.Revocation;

namespace TrustTools.PowerShell;

/// <summary>A command that works on a revocation store.</summary>
public abstract class StoreCmdlet : TrustCmdlet
{
    private protected StoreCmdlet()
    {
    }

    [Parameter(Mandatory = true, Position = 1)]
    public object Store { get; set; } = null!;

    [Parameter]
    [Credential]
    public PSCredential? Credential { get; set; }

    private protected TrustRevocationStore Target { get; private set; } = null!;

    private protected override void Begin() => Target = RevocationArguments.Store(this, Store, Credential);
}
