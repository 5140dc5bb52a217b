using System.Management.Automation;
using TrustTools.Qcm;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsCommon.New, "QcmCertificate")]
[OutputType(typeof(QcmCertificate))]
public sealed class NewQcmCertificateCommand : TrustCmdlet
{
    [Parameter(Mandatory = true, Position = 0)]
    [PrivateKey]
    public TrustPrivateKey PrivateKey { get; set; } = null!;

    [Parameter(Mandatory = true, Position = 1, ValueFromPipeline = true)]
    public object Statement { get; set; } = null!;

    [Parameter]
    public object? Principal { get; set; }

    [Parameter(Mandatory = true)]
    [Duration(nameof(ExpiresIn))]
    public TimeSpan ExpiresIn { get; set; }

    [Parameter]
    [Moment(nameof(Time))]
    public DateTimeOffset? Time { get; set; }

    private protected override void Process()
    {
        var now = Time ?? DateTimeOffset.UtcNow;
        WriteObject(
            QcmCertificate.Issue(
                PrivateKey,
                Arguments.Text(Statement, nameof(Statement)),
                QcmArguments.Aliases(Principal),
                now,
                TimeArguments.After(now, ExpiresIn)
            )
        );
    }
}
