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

    private protected override void Begin()
    {
        if (Signer is null)
        {
            int? keySize = WasGiven(nameof(KeySize)) ? KeySize : null;
            WriteKey(new LoadedKey(TrustPrivateKey.Generate(Algorithm, keySize)));
            return;
        }

        var publicKey = KeyArguments.PublicKey(PublicKey, nameof(PublicKey));
        WriteKey(new LoadedKey(TrustPrivateKey.External(publicKey, new ScriptSigner(Signer).Sign)));
    }
}
