using Google.Protobuf;
using TrustTools.Biscuit.Tokens;
using TrustTools.Biscuit.Wire;
using TrustTools.Text;

namespace TrustTools.Biscuit;

/// <summary>What a third party needs to sign a block for one token. It does not reveal the token.</summary>
public sealed class BiscuitThirdPartyRequest
{
    private BiscuitThirdPartyRequest(ByteString previousSignature) => PreviousSignature = previousSignature;

    /// <summary>The id of the block that the new one will follow.</summary>
    public string RevocationId => HexText.Encode(PreviousSignature.Span);

    internal ByteString PreviousSignature { get; }

    public override string ToString() => Base64Text.EncodeUrlSafe(ToBytes());

    internal static BiscuitThirdPartyRequest For(SignatureChain token)
    {
        token.RequireUnsealed();
        return new BiscuitThirdPartyRequest(token.Blocks[^1].Signature);
    }

    internal static BiscuitThirdPartyRequest Parse(byte[] rawOrText) =>
        Messages.Read("InvalidThirdPartyRequest", "The third-party request", () =>
        {
            var bytes = Messages.FromRawOrText(rawOrText, SignatureChain.MaxBytes);
            var message = Messages.Parse(ThirdPartyRequestMessage.Parser, bytes, SignatureChain.MaxBytes);

            // A key table from the requester could make the third party sign trust in a key it never named.
            if (message.LegacyPreviousKey is not null || message.LegacyKeys.Count > 0)
            {
                throw new MalformedException("it carries the legacy key fields, which are unsafe");
            }

            if (message.PreviousSignature.IsEmpty)
            {
                throw Messages.Missing("the previous signature");
            }

            return new BiscuitThirdPartyRequest(message.PreviousSignature);
        });

    internal byte[] ToBytes() => new ThirdPartyRequestMessage { PreviousSignature = PreviousSignature }.ToByteArray();
}
