using System.Management.Automation;
using TrustTools.Revocation;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsData.Import, "TrustRevocationProof")]
[OutputType(typeof(TrustRevocationProof))]
public sealed class ImportTrustRevocationProofCommand : RevocationImportCmdlet
{
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    public string Text { get; set; } = "";

    private protected override void Process() =>
        WriteObject(
            Verified("The proof", () =>
                TrustRevocationProof.Verify(Text, PublicKey, MaxAge ?? TimeSpan.MaxValue, StateFolder)
            )
        );
}
