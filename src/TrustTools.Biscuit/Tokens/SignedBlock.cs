using System.Buffers.Binary;
using Google.Protobuf;
using TrustTools.Biscuit.Wire;

namespace TrustTools.Biscuit.Tokens;

/// <summary>
/// A third party's signature over a block and the signature before it, which ties the block to one token.
/// </summary>
internal sealed record ExternalSignature(TrustPublicKey Signer, ByteString Signature)
{
    public static ExternalSignature Read(ExternalSignatureMessage message) =>
        new(Messages.ReadKey(message.Signer), message.Signature);

    public static ExternalSignature Create(TrustPrivateKey key, ByteString content, ByteString previousSignature) =>
        new(key.PublicKey, ByteString.CopyFrom(key.Sign(Payload(content, previousSignature))));

    public bool Verifies(ByteString content, ByteString previousSignature) =>
        Signer.Verify(Payload(content, previousSignature), Signature.Span);

    public ExternalSignatureMessage ToMessage() => new() { Signer = Messages.WriteKey(Signer), Signature = Signature };

    private static byte[] Payload(ByteString content, ByteString previousSignature) =>
        [
            .. "\0EXTERNAL\0\0VERSION\0"u8,
            .. SignedBlock.LittleEndian(1),
            .. "\0PAYLOAD\0"u8,
            .. content.Span,
            .. "\0PREVSIG\0"u8,
            .. previousSignature.Span,
        ];
}

/// <summary>One link of a token's signature chain. The content is kept as received and never encoded again.</summary>
internal sealed record SignedBlock(
    ByteString Content,
    TrustPublicKey NextKey,
    ByteString Signature,
    ExternalSignature? External,
    uint PayloadVersion
)
{
    public static SignedBlock Read(SignedBlockMessage message) =>
        message switch
        {
            { HasContent: false } or { HasSignature: false } => throw Messages.Missing(
                "a block's content or signature"
            ),
            { PayloadVersion: > 1 } => throw new MalformedException(
                $"a signature has version {message.PayloadVersion}, and only 0 and 1 are supported"
            ),
            { External: not null, PayloadVersion: 0 } => throw new MalformedException(
                "a third-party block has the withdrawn signature version 0"
            ),
            _ => new(
                message.Content,
                Messages.ReadKey(message.NextKey),
                message.Signature,
                message.External is null ? null : ExternalSignature.Read(message.External),
                message.PayloadVersion
            ),
        };

    public static byte[] LittleEndian(int value)
    {
        var bytes = new byte[sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(bytes, value);
        return bytes;
    }

    /// <summary>The bytes that this block's signature covers.</summary>
    public byte[] Payload(SignedBlock? previous)
    {
        var algorithm = LittleEndian(Messages.AlgorithmNumber(NextKey));
        if (PayloadVersion == 0)
        {
            return [.. Content.Span, .. algorithm, .. NextKey.Bytes];
        }

        byte[] link = previous is null ? [] : [.. "\0PREVSIG\0"u8, .. previous.Signature.Span];
        byte[] external = External is null ? [] : [.. "\0EXTERNALSIG\0"u8, .. External.Signature.Span];
        return
        [
            .. "\0BLOCK\0\0VERSION\0"u8,
            .. LittleEndian(1),
            .. "\0PAYLOAD\0"u8,
            .. Content.Span,
            .. "\0ALGORITHM\0"u8,
            .. algorithm,
            .. "\0NEXTKEY\0"u8,
            .. NextKey.Bytes,
            .. link,
            .. external,
        ];
    }

    /// <summary>The bytes that a seal covers when this block is the last.</summary>
    public byte[] SealPayload() =>
        [.. Content.Span, .. LittleEndian(Messages.AlgorithmNumber(NextKey)), .. NextKey.Bytes, .. Signature.Span];

    public SignedBlockMessage ToMessage()
    {
        var message = new SignedBlockMessage
        {
            Content = Content,
            NextKey = Messages.WriteKey(NextKey),
            Signature = Signature,
            External = External?.ToMessage(),
        };
        if (PayloadVersion != 0)
        {
            message.PayloadVersion = PayloadVersion;
        }

        return message;
    }
}
