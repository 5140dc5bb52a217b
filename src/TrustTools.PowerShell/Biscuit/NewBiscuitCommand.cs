using System.Management.Automation;
using TrustTools.Biscuit;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsCommon.New, "Biscuit")]
[OutputType(typeof(BiscuitToken))]
public sealed class NewBiscuitCommand : BiscuitBlockCmdlet
{
    [Parameter(Mandatory = true, Position = 0)]
    [PrivateKey]
    public TrustPrivateKey PrivateKey { get; set; } = null!;

    [Parameter]
    [ValidateNotNull]
    public uint? RootKeyId { get; set; }

    [Parameter(ValueFromPipeline = true)]
    public object? InputObject { get; set; }

    private protected override void Process() => WriteObject(BiscuitToken.Mint(PrivateKey, BuildBlock(InputObject), RootKeyId));
}
