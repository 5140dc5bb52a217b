using System.Management.Automation;
using TrustTools.Revocation;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsCommon.New, "TrustRevocationProof")]
[OutputType(typeof(TrustRevocationProof))]
public sealed class NewTrustRevocationProofCommand : TrustCmdlet
{
    private readonly List<RevocationId> _ids = [];

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    public object InputObject { get; set; } = null!;

    [Parameter(Mandatory = true)]
    public TrustRevocationList List { get; set; } = null!;

    [Parameter]
    [Moment(nameof(Time))]
    public DateTimeOffset? Time { get; set; }

    private protected override void Process() =>
        _ids.AddRange(Arguments.Items(InputObject).SelectMany(RevocationTargets.Dependencies));

    private protected override void End() =>
        WriteObject(TrustRevocationProof.Create(List.Current(Time ?? DateTimeOffset.UtcNow), _ids));
}
