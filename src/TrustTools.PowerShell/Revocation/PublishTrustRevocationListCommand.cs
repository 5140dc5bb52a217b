using System.Management.Automation;
using TrustTools.Revocation.Lists;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsData.Publish, "TrustRevocationList", SupportsShouldProcess = true)]
public sealed class PublishTrustRevocationListCommand : StoreCmdlet
{
    [Parameter(Mandatory = true)]
    [PrivateKey]
    public TrustPrivateKey PrivateKey { get; set; } = null!;

    [Parameter(Mandatory = true)]
    [Alias("LiteralPath")]
    public string Path { get; set; } = "";

    [Parameter(Mandatory = true)]
    [Duration(nameof(ExpiresIn))]
    public TimeSpan ExpiresIn { get; set; }

    [Parameter]
    [Moment(nameof(Time))]
    public DateTimeOffset? Time { get; set; }

    [Parameter]
    public SwitchParameter Prune { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    private protected override void Process()
    {
        var folder = ResolveLiteralPath(Path);
        var now = Time ?? DateTimeOffset.UtcNow;
        if (ShouldProcess(folder, $"Publish the revocations of {Target}"))
        {
            var publisher = new ListPublisher(Target, PrivateKey, folder)
            {
                Prunes = Prune,
                Overwrites = Force,
                Watch = entries => WithProgress(entries, "Reading revocations"),
            };
            var head = publisher.Publish(now, TimeArguments.After(now, ExpiresIn));
            if (head.Bound.LastForced == head.Number)
            {
                WriteWarning(
                    $"Issue {head.Number} un-revokes what earlier issues had and the store lacks, because of -Force."
                );
            }

            WriteVerbose($"Published issue {head.Number} with {Text.Display.Count(head.Bound.Count, "revocation")}.");
        }
    }
}
