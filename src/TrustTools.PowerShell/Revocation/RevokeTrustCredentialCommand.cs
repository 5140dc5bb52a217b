using System.Management.Automation;
using TrustTools.Revocation;
using TrustTools.Revocation.Lists;
using TrustTools.Text;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsSecurity.Revoke, "TrustCredential", SupportsShouldProcess = true)]
[OutputType(typeof(TrustRevocation))]
public sealed class RevokeTrustCredentialCommand : StoreCmdlet, IDisposable
{
    private RevocationWriter? _writer;
    private Progress? _progress;

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    public object InputObject { get; set; } = null!;

    [Parameter]
    [ValidateLength(0, EntryTable.MaxReasonLength)]
    public string? Reason { get; set; }

    [Parameter]
    [ValidateRange(0, int.MaxValue)]
    public int? Block { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string RevokedBy { get; set; } = $"{Environment.UserName}@{Environment.MachineName}";

    [Parameter]
    [Moment(nameof(Time))]
    public DateTimeOffset? Time { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    public void Dispose() => _writer?.Dispose();

    private protected override void Process()
    {
        foreach (var item in Arguments.Items(InputObject))
        {
            RevocationTarget[] targets = [];
            Try(() => targets = RevocationTargets.Of(item, Block));
            Record([.. targets.Where(target => ShouldProcess($"{target.Kind} {Display.Shorten(target.Subject, 80)}", "Revoke"))
                .Select(target => new TrustRevocation(target, Time ?? DateTimeOffset.UtcNow, Clean(Reason ?? ""), Clean(RevokedBy)))], isLast: false);
        }
    }

    private protected override void End()
    {
        Record([], isLast: true);
        _progress?.Dispose();
    }

    // A reason is published, so a secret pasted into it must not be.
    private static string Clean(string text) => Display.Printable(Secrets.Mask(text));

    private void Record(TrustRevocation[] records, bool isLast)
    {
        var writer = _writer ??= new RevocationWriter(Target, PassThru);
        TrustRevocation[] committed = [];
        try
        {
            committed = writer.Add(records, isLast);
        }
        catch (TrustException error)
        {
            var message = $"Revoking stopped after {Display.Count(writer.CommittedCount, "record")}; it is safe to run again. The cause: {error.Message}";
            ThrowTerminatingError(ErrorRecords.From(new TrustException(error.ErrorId, error.Kind, message)));
        }

        WriteObject(committed, enumerateCollection: true);
        (_progress ??= new Progress(this, "Revoking")).Report(() => $"{Display.Number(writer.CommittedCount)} recorded");
    }
}
