using System.Management.Automation;
using TrustTools.Qcm;
using TrustTools.Qcm.Publishing;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsData.Publish, "QcmProgram", SupportsShouldProcess = true)]
[OutputType(typeof(QcmPublication))]
public sealed class PublishQcmProgramCommand : QcmIssuerCmdlet
{
    private static readonly TimeSpan DefaultRevocationLifetime = TimeSpan.FromDays(1);

    [Parameter(Mandatory = true, Position = 1)]
    [Alias("LiteralPath")]
    public string Path { get; set; } = "";

    [Parameter(Mandatory = true)]
    [Duration(nameof(ExpiresIn))]
    public TimeSpan ExpiresIn { get; set; }

    [Parameter]
    [Duration(nameof(RevocationExpiresIn))]
    public TimeSpan? RevocationExpiresIn { get; set; }

    [Parameter]
    [ValidateNotNull]
    public object? RevocationAuthority { get; set; }

    [Parameter]
    [Moment(nameof(Time))]
    public DateTimeOffset? Time { get; set; }

    private protected override void Process()
    {
        var key = RequireKey();
        var settings = QcmArguments.Settings(this, key.PublicKey, Cancellation);
        var folder = ResolveLiteralPath(Path);
        var names = (Export ?? settings.Program.Names).Select(settings.Program.Find).Distinct().ToArray();
        var authority = RevocationAuthority is null
            ? key.PublicKey
            : KeyArguments.PublicKey(RevocationAuthority, nameof(RevocationAuthority));
        if (!ShouldProcess(folder, $"Publish {string.Join(", ", names)}"))
        {
            return;
        }

        using var progress = new Progress(this, "Publishing");
        var revocationLifetime = RevocationExpiresIn
            ?? (ExpiresIn < DefaultRevocationLifetime ? ExpiresIn : DefaultRevocationLifetime);
        var publisher = new Publisher(
            settings,
            key,
            authority,
            TimeArguments.After(settings.Now, ExpiresIn),
            TimeArguments.After(settings.Now, revocationLifetime),
            status => progress.Report(() => status)
        );
        var publication = publisher.Publish(folder, names);
        foreach (var warning in publisher.Warnings)
        {
            WarnOnce(warning, warning);
        }

        if (authority != key.PublicKey && publication.Withdrawn.Length > 0)
        {
            WriteWarning(
                "Elements that were removed stay valid until the revocation authority adds the serial numbers in "
                    + "Withdrawn to its Revoked- set."
            );
        }

        WriteObject(publication);
    }
}
