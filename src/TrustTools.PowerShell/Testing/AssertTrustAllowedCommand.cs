using System.Management.Automation;
using TrustTools.Decisions;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsLifecycle.Assert, "TrustAllowed")]
[OutputType(typeof(void))]
public sealed class AssertTrustAllowedCommand : AssertionCmdlet
{
    private protected override Outcome[] ReadExpected() => [Outcome.Allowed];
}
