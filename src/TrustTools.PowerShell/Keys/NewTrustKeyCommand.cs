using System.Management.Automation;
using TrustTools.Keys;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsCommon.New, "TrustKey", DefaultParameterSetName = Generate)]
[OutputType(typeof(TrustPrivateKey))]
public sealed class NewTrustKeyCommand : LabelledKeyCmdlet
{
    private const string Generate = nameof(Generate);
    private const string External = nameof(External);

    [Parameter(ParameterSetName = Generate, Position = 0)]
    public TrustKeyAlgorithm Algorithm { get; set; }

    [Parameter(ParameterSetName = Generate)]
    public int KeySize { get; set; }

    [Parameter(ParameterSetName = External, Mandatory = true)]
    public object? PublicKey { get; set; }

    [Parameter(ParameterSetName = External, Mandatory = true)]
    public ScriptBlock? Signer { get; set; }

    private protected override void Begin() =>
        WriteKey(
            new LoadedKey(
                Signer is null
                    ? TrustPrivateKey.Generate(Algorithm, WasGiven(nameof(KeySize)) ? KeySize : null)
                    : TrustPrivateKey.External(
                        KeyArguments.PublicKey(PublicKey, nameof(PublicKey)),
                        new ScriptSigner(Signer).Sign
                    )
            )
        );
}
