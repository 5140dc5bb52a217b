using System.Management.Automation;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsLifecycle.Register, "TrustAssertion")]
[OutputType(typeof(void))]
public sealed class RegisterTrustAssertionCommand : TrustCmdlet
{
    private protected override bool IsGate => true;

    private protected override void End()
    {
        try
        {
            Callback.Invoke(ScriptBlock.Create(Registration("Allowed", "Denied")));
            Callback.Invoke(ScriptBlock.Create(Registration("Denied", "Allowed")));
        }
        catch (TrustException error)
        {
            throw new TrustException(
                "PesterUnavailable",
                FailureKind.Unavailable,
                $"The operators need Pester 5 or later, with room for two more: {error.Message}",
                error
            );
        }
    }

    // -Not asks for the opposite assertion, and not for "anything else", which an error would satisfy.
    private static string Registration(string plain, string negated) =>
        $$"""
            Add-ShouldOperator -Name Be{{plain}} -InternalName Assert-Trust{{plain}} -SupportsArrayInput -Test {
                param($ActualValue, [switch] $Negate, [string] $Because, [string] $Reason, [string[]] $Outcome)
                $given = @{}
                foreach ($name in 'Because', 'Reason', 'Outcome') {
                    if ($PSBoundParameters.ContainsKey($name)) { $given[$name] = $PSBoundParameters[$name] }
                }
                try {
                    if ($Negate) { Assert-Trust{{negated}} -Decision $ActualValue @given } else { Assert-Trust{{plain}} -Decision $ActualValue @given }
                    [pscustomobject] @{ Succeeded = $true; FailureMessage = $null }
                }
                catch {
                    [pscustomobject] @{ Succeeded = $false; FailureMessage = $_.Exception.Message }
                }
            }
            """;
}
