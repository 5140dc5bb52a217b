using System.Management.Automation;
using TrustTools.Biscuit;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsCommon.New, "BiscuitThirdPartyRequest")]
[OutputType(typeof(BiscuitThirdPartyRequest), typeof(byte[]))]
public sealed class NewBiscuitThirdPartyRequestCommand : TrustCmdlet
{
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    public object Token { get; set; } = null!;

    [Parameter]
    public SwitchParameter Raw { get; set; }

    private protected override void Process()
    {
        var request = BiscuitThirdPartyRequest.For(BiscuitArguments.Chain(Token));
        WriteObject(Raw ? request.ToBytes() : request);
    }
}
