using System.Management.Automation;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsLifecycle.Register, "TrustAssertion")]
[OutputType(typeof(void))]
public sealed class RegisterTrustAssertionCommand : TrustCmdlet
{
    // -Not asks for the opposite assertion, and not for "anything else", which an error would satisfy.
    private static string Operator(string plain, string negated) => $$"""
        param($ActualValue, [switch] $Negate, [string] $Because, [string] $Reason, [string[]] $Outcome)
        $given = @{}
        foreach ($name in 'Because', 'Reason', 'Outcome') {
            if ($PSBoundParameters.ContainsKey($name)) { $given[$name] = $PSBoundParameters[$name] }
        }
        try {
            if ($Negate) { TrustTools\{{negated}} -Decision $ActualValue @given } else { TrustTools\{{plain}} -Decision $ActualValue @given }
            [pscustomobject] @{ Succeeded = $true; FailureMessage = $null }
        }
        catch {
            [pscustomobject] @{ Succeeded = $false; FailureMessage = $_.Exception.Message }
        }
        """;

    private protected override void End()
    {
        var register = InvokeCommand.NewScriptBlock("Add-ShouldOperator -Name $args[0] -InternalName $args[1] -Test $args[2] -SupportsArrayInput");
        try
        {
            Callback.Invoke(register, "BeAllowed", "Assert-TrustAllowed", InvokeCommand.NewScriptBlock(Operator("Assert-TrustAllowed", "Assert-TrustDenied")));
            Callback.Invoke(register, "BeDenied", "Assert-TrustDenied", InvokeCommand.NewScriptBlock(Operator("Assert-TrustDenied", "Assert-TrustAllowed")));
        }
        catch (TrustException error)
        {
            throw new TrustException("PesterUnavailable", FailureKind.Unavailable, $"The operators need Pester 5 or later, with room for two more: {error.Message}", error);
        }
    }
}
