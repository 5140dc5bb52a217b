using System.Management.Automation;
using TrustTools.Biscuit;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsDiagnostic.Test, "Biscuit")]
[OutputType(typeof(bool))]
public sealed class TestBiscuitCommand : BiscuitRequestCmdlet
{
    private protected override void Prepare() => Prepare(new ParameterTable(Parameter), needsAuthorizer: true);

    private protected override void Handle(object? token) => Answer(
        () => Verifier?.Authorize(() => BiscuitArguments.Chain(token)) ?? BiscuitDecision.Reach(RestoreSnapshot(), "replayed from a snapshot, with no token verified: "),
        BiscuitDecisionObject.Create);
}
