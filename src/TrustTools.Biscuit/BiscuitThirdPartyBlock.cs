using Google.Protobuf;
using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Syntax;
using TrustTools.Biscuit.Tokens;
using TrustTools.Biscuit.Wire;
using TrustTools.IO;
using TrustTools.Text;

namespace TrustTools.Biscuit;

/// <summary>A block signed by a third party, ready to be added to the token it was requested for.</summary>
public sealed class BiscuitThirdPartyBlock
{
    private readonly DatalogBlock _datalog;

    private BiscuitThirdPartyBlock(ByteString content, ExternalSignature signature)
    {
        Content = content;
        Signature = signature;
        (_datalog, Version) = new DatalogReader(BiscuitToken.MaxExpandedLength).ReadBlock(content, signature.Signer);
    }

    public string Source => DatalogPrinter.Print(_datalog);

    public string? Context => _datalog.Context;

    public TrustPublicKey ExternalKey => Signature.Signer;

    internal int Version { get; }

    internal ByteString Content { get; }

    internal ExternalSignature Signature { get; }

    public override string ToString() => Base64Text.EncodeUrlSafe(ToBytes());

    internal static BiscuitThirdPartyBlock Create(
        BiscuitThirdPartyRequest request,
        TrustPrivateKey key,
        DatalogBlock block
    )
    {
        Messages.RequireSupported(key.PublicKey);
        var content = new DatalogWriter(new SymbolTable()).WriteBlock(block with { ExternalKey = key.PublicKey });
        var signed = Read(() =>
            new BiscuitThirdPartyBlock(content, ExternalSignature.Create(key, content, request.PreviousSignature))
        );
        OutputLimit.Require("The third-party block", signed.ToBytes().Length, SignatureChain.MaxBytes);
        return signed;
    }

    internal static BiscuitThirdPartyBlock Parse(byte[] rawOrText) =>
        Read(() =>
        {
            var message = Messages.Parse(
                ThirdPartyBlockMessage.Parser,
                Messages.FromRawOrText(rawOrText, SignatureChain.MaxBytes),
                SignatureChain.MaxBytes
            );
            return new BiscuitThirdPartyBlock(
                message.Content,
                ExternalSignature.Read(Messages.Required(message.External, "the signature"))
            );
        });

    internal byte[] ToBytes() =>
        new ThirdPartyBlockMessage { Content = Content, External = Signature.ToMessage() }.ToByteArray();

    private static BiscuitThirdPartyBlock Read(Func<BiscuitThirdPartyBlock> read) =>
        Messages.Read("InvalidThirdPartyBlock", "The third-party block", read);
}
