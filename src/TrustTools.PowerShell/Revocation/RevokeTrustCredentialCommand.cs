using System.Diagnostics;
using System.Management.Automation;
using TrustTools.Revocation;
using TrustTools.Revocation.Lists;
using TrustTools.Text;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsSecurity.Revoke, "TrustCredential", SupportsShouldProcess = true)]
[OutputType(typeof(TrustRevocation))]
public sealed class RevokeTrustCredentialCommand : StoreCmdlet, IDisposable
{
    private const int BatchSize = 10_000;

    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1);

    private readonly List<TrustRevocation> _batch = [];
    private readonly Stopwatch _sinceCommit = Stopwatch.StartNew();
    private Progress? _progress;
    private long _count;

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

    /// <summary>When the pipeline is cut short, by an error upstream or by Ctrl+C, what it had already delivered is still revoked.</summary>
    public void Dispose()
    {
        try
        {
            Commit();
        }
        catch (TrustException)
        {
            // There is no stream left to report on, and none of these was acknowledged.
        }
    }

    private protected override void Process()
    {
        foreach (var item in Arguments.IsBlankLineOfFile(InputObject) ? [] : Arguments.Items(InputObject))
        {
            RevocationTarget[] targets = [];
            Try(() => targets = RevocationTargets.Of(item, Block));
            _batch.AddRange(targets.Where(target => ShouldProcess($"{target.Kind} {Display.Shorten(target.Subject, 80)}", "Revoke"))
                .Select(target => new TrustRevocation(target, Time ?? DateTimeOffset.UtcNow, Clean(Reason ?? ""), Clean(RevokedBy))));
            if (_batch.Count >= BatchSize || _sinceCommit.Elapsed > LongestWait)
            {
                Flush();
            }
        }
    }

    private protected override void End()
    {
        Flush();
        _progress?.Dispose();
    }

    // A reason is published, so a token or key pasted into it must not be.
    private static string Clean(string text) => Display.Printable(Secrets.Mask(text));

    private void Flush()
    {
        try
        {
            WriteObject(Commit(), enumerateCollection: true);
            (_progress ??= new Progress(this, "Revoking")).Report(() => $"{Display.Number(_count)} recorded");
        }
        catch (TrustException error)
        {
            ThrowTerminatingError(ErrorRecords.From(new TrustException(error.ErrorId, error.Kind, $"Revoking stopped after {Display.Count(_count, "record")}; it is safe to run again. {error.Message}")));
        }
    }

    private List<TrustRevocation> Commit()
    {
        TrustRevocation[] batch = [.. _batch];
        _batch.Clear();
        var recorded = batch.Length == 0 ? [] : Target.Use(mayCreate: true, work: session =>
        {
            session.Add(batch);
            return PassThru ? session.Find(batch.Select(record => record.Target.Id).Distinct()) : [];
        });
        _count += batch.Length;
        _sinceCommit.Restart();
        var byId = recorded.ToDictionary(record => record.Target.Id);
        return PassThru ? [.. batch.Select(record => byId[record.Target.Id])] : [];
    }
}
