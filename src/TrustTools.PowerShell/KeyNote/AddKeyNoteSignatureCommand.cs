using System.Management.Automation;
using TrustTools.KeyNote;
using TrustTools.KeyNote.Signatures;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsCommon.Add, "KeyNoteSignature")]
[OutputType(typeof(KeyNoteAssertion))]
public sealed class AddKeyNoteSignatureCommand : TrustCmdlet
{
    private readonly PipedLines _pipedLines = new();

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    public object Assertion { get; set; } = null!;

    [Parameter(Mandatory = true)]
    [PrivateKey]
    public TrustPrivateKey PrivateKey { get; set; } = null!;

    [Parameter]
    [ValidateNotNullOrEmpty]
    [ArgumentCompleter(typeof(KeyNoteAlgorithmCompleter))]
    public string? Algorithm { get; set; }

    private protected override void Process() => _pipedLines.Accept(Assertion, Sign);

    private protected override void End() => _pipedLines.Flush(Sign);

    private void Sign(object? value)
    {
        var parsed = KeyNoteArguments.AssertionsToKeep(value, nameof(Assertion));
        foreach (var assertion in KeyNoteArguments.Strictly(parsed))
        {
            WriteObject(new KeyNoteAssertion(AssertionSigner.Sign(assertion.Model, PrivateKey, Algorithm)));
        }
    }
}
