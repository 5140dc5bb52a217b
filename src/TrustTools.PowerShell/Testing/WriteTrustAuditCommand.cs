using System.Management.Automation;
using TrustTools.Testing.Auditing;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsCommunications.Write, "TrustAudit")]
[OutputType(typeof(bool))]
public sealed class WriteTrustAuditCommand : TrustCmdlet
{
    private string _path = null!;

    // Untyped, as a guard's parameters are: with -PassThru this stands in an "if", which a binding error would skip.
    [Parameter(ValueFromPipeline = true)]
    public object? Decision { get; set; }

    [Parameter(Position = 0)]
    public object? Path { get; set; }

    [Parameter]
    public object? Label { get; set; }

    [Parameter]
    public object? SecretName { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    [Parameter(ValueFromRemainingArguments = true, DontShow = true)]
    public object?[]? UnknownArgument { get; set; }

    private protected override bool IsGate => true;

    private protected override void Begin()
    {
        RefuseUnknownArguments();
        _path = Arguments.Paths(Path, nameof(Path)) is [var only]
            ? ResolveLiteralPath(only)
            : throw TrustException.InvalidArgument("-Path needs one file.");
    }

    private protected override void Process()
    {
        foreach (var item in Arguments.Items(Decision))
        {
            var decision = DecisionSummary.From(item)
                ?? throw Arguments.WrongType(nameof(Decision), "a decision", item);
            var secretNames = SecretName is null ? [] : Arguments.Strings(SecretName, nameof(SecretName));
            var recorder = new AuditRecorder(KnownEngines.Set, secretNames);
            AuditLog.Append(_path, recorder.Record(decision, Label?.ToString(), DateTimeOffset.UtcNow));
            if (PassThru)
            {
                WriteObject(item);
            }
        }
    }
}
