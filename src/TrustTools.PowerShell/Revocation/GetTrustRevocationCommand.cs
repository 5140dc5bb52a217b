using System.Management.Automation;
using TrustTools.Revocation;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsCommon.Get, "TrustRevocation")]
[OutputType(typeof(TrustRevocation))]
public sealed class GetTrustRevocationCommand : StoreCmdlet
{
    [Parameter(ValueFromPipeline = true)]
    [ValidateNotNull]
    public object? InputObject { get; set; }

    private protected override void Process()
    {
        var records = InputObject is null
            ? Target.All()
            : Target.Use(session =>
                session.Find(Arguments.Items(InputObject).SelectMany(RevocationTargets.Dependencies).Distinct())
            );
        foreach (var record in records)
        {
            WriteObject(record);
        }
    }
}
