using System.Management.Automation;
using TrustTools.KeyNote;
using TrustTools.Limits;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsCommon.New, "KeyNoteSession")]
[OutputType(typeof(KeyNoteSession))]
public sealed class NewKeyNoteSessionCommand : TrustCmdlet
{
    [Parameter(Position = 0)]
    public object? Policy { get; set; }

    [Parameter]
    [SupportsWildcards]
    public string[]? PolicyPath { get; set; }

    [Parameter]
    public object? Assertion { get; set; }

    [Parameter]
    [SupportsWildcards]
    public string[]? AssertionPath { get; set; }

    [Parameter]
    public SwitchParameter SkipInvalid { get; set; }

    [Parameter]
    public KeyNoteSignaturePolicy SignaturePolicy { get; set; } = KeyNoteSignaturePolicy.Standard;

    private protected override void Process()
    {
        var budget = WorkBudget.Unlimited(Cancellation);
        var set = KeyNoteAssertionLoader.LoadPolicy(this, SignaturePolicy, Policy, PolicyPath, SkipInvalid, budget);
        set.AddCredentials(
            WithProgress(KeyNoteAssertionLoader.Credentials(this, Assertion, AssertionPath), "Verifying credentials"),
            budget
        );
        WriteObject(new KeyNoteSession(set));
    }
}
