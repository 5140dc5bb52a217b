using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Tokens;
using TrustTools.Biscuit.Wire;
using TrustTools.Text;

namespace TrustTools.Biscuit;

/// <summary>An immutable Biscuit. Its text is a bearer secret, so only <see cref="ToString"/> gives it and no property does.</summary>
public sealed class BiscuitToken
{
    internal const long MaxExpandedLength = 16 * 1024 * 1024;

    private readonly BiscuitBlock[] _blocks;
    private readonly SymbolTable _symbols = new();

    internal BiscuitToken(SignatureChain chain, bool verified)
    {
        (Chain, Verified) = (chain, verified);
        var reader = new DatalogReader(MaxExpandedLength);
        _blocks =
        [
            .. chain.Blocks.Select(
                (signed, index) => Messages.Read(SignatureChain.ErrorId, $"block {index} of the token", () =>
                    {
                        reader.Symbols = signed.External is null ? _symbols : new SymbolTable();
                        var (datalog, version) = reader.ReadBlock(signed.Content, signed.External?.Signer);
                        return new BiscuitBlock(index, datalog, version, signed.Signature);
                    })
            ),
        ];
    }

    public BiscuitBlock[] Blocks => [.. _blocks];

    /// <summary>One for each block, in lower-case hex.</summary>
    public string[] RevocationIds => Array.ConvertAll(_blocks, block => block.RevocationId!);

    /// <summary>The earliest expiry check, in UTC.</summary>
    public DateTime? ExpiresAt => Expiry.Of(Datalog)?.UtcDateTime;

    public bool Sealed => Chain.IsSealed;

    /// <summary>Whether it was minted here or imported with its root key. Authorization verifies again regardless.</summary>
    public bool Verified { get; }

    public uint? RootKeyId => Chain.RootKeyId;

    internal SignatureChain Chain { get; }

    internal DatalogBlock[] Datalog => Array.ConvertAll(_blocks, block => block.Datalog);

    public override string ToString() => Base64Text.EncodeUrlSafe(Chain.Bytes);

    internal static BiscuitToken Mint(
        TrustPrivateKey rootKey,
        DatalogBlock authority,
        uint? rootKeyId = null,
        TrustKeyAlgorithm nextAlgorithm = TrustKeyAlgorithm.Ed25519
    )
    {
        var content = new DatalogWriter(new SymbolTable()).WriteBlock(authority);
        var chain = SignatureChain.Start(
            rootKey,
            rootKeyId ?? RootKeys.NumericId(rootKey.PublicKey),
            content,
            BlockVersion.ToWrite(authority),
            nextAlgorithm
        );
        return new BiscuitToken(chain, verified: true);
    }

    internal BiscuitToken Append(DatalogBlock block, TrustKeyAlgorithm nextAlgorithm = TrustKeyAlgorithm.Ed25519) =>
        new(
            Chain.Append(
                new DatalogWriter(_symbols.Copy()).WriteBlock(block),
                BlockVersion.ToWrite(block),
                null,
                nextAlgorithm
            ),
            Verified
        );

    internal BiscuitToken Append(BiscuitThirdPartyBlock block)
    {
        Chain.RequireUnsealed();
        return block.Signature.Verifies(block.Content, Chain.Blocks[^1].Signature)
            ? new BiscuitToken(
                Chain.Append(block.Content, block.Version, block.Signature, TrustKeyAlgorithm.Ed25519),
                Verified
            )
            : throw SignatureChain.BadSignature(
                "The third-party block was made for another token, or this token has gained a block since the request was made."
            );
    }

    internal BiscuitToken Seal() => new(Chain.Seal(), Verified);
}
