using System.Management.Automation;
using TrustTools.Biscuit;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsCommon.Lock, "Biscuit")]
[OutputType(typeof(BiscuitToken))]
public sealed class LockBiscuitCommand : TrustCmdlet
{
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    public object Token { get; set; } = null!;

    private protected override void Process() => WriteObject(BiscuitArguments.Token(Token).Seal());
}
