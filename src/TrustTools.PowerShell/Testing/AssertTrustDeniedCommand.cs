using System.Management.Automation;
using TrustTools.Decisions;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsLifecycle.Assert, "TrustDenied")]
[OutputType(typeof(void))]
public sealed class AssertTrustDeniedCommand : AssertionCmdlet
{
    [Parameter]
    [ArgumentCompleter(typeof(DenialCompleter))]
    public object? Outcome { get; set; }

    private protected override Outcome[] ReadExpected()
    {
        if (!WasGiven(nameof(Outcome)))
        {
            return [Decisions.Outcome.Denied, Decisions.Outcome.Revoked];
        }

        var outcomes = Arguments
            .Items(Outcome)
            .Select(item => Arguments.Choice<Outcome>(item, nameof(Outcome)))
            .ToArray();
        return outcomes.Length > 0 && !outcomes.Contains(Decisions.Outcome.Allowed)
            ? outcomes
            : throw TrustException.InvalidArgument("-Outcome must be Denied, Revoked, Invalid or Error.");
    }
}
