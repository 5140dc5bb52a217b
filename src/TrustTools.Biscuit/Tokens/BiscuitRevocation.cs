using System.Formats.Asn1;
using System.Globalization;
using System.Numerics;
using TrustTools.Biscuit.Datalog;
using TrustTools.Revocation;
using TrustTools.Text;

namespace TrustTools.Biscuit.Tokens;

/// <summary>What identifies a token's blocks and signers for revocation.</summary>
internal static class BiscuitRevocation
{
    private const int Ed25519SignatureLength = 64;

    private static readonly BigInteger P256Order = BigInteger.Parse(
        "0FFFFFFFF00000000FFFFFFFFFFFFFFFFBCE6FAADA7179E84F3B9CAC2FC632551",
        NumberStyles.HexNumber,
        CultureInfo.InvariantCulture
    );

    /// <summary>Only a verified token's expiry is recorded: an altered copy could claim an early one to get itself pruned.</summary>
    /// <param name="block">Null for the last.</param>
    public static RevocationTarget Target(BiscuitToken token, int? block)
    {
        var index = block ?? token.Chain.Blocks.Length - 1;
        return index < token.Chain.Blocks.Length
            ? Target(token.Chain.Blocks[index].Signature.Span) with
            {
                ExpiresAt = token.Verified ? Expiry.Of(token.Datalog[..(index + 1)]) : null,
            }
            : throw TrustException.InvalidArgument(
                $"The token has no block {index}; its last is {token.Chain.Blocks.Length - 1}."
            );
    }

    /// <summary>Null when the text is not a revocation id.</summary>
    public static RevocationTarget? TryTarget(string revocationId) =>
        HexText.TryDecode(revocationId) is { } signature
        && (signature.Length == Ed25519SignatureLength || ReadEcdsa(signature) is not null)
            ? Target(signature)
            : null;

    /// <summary>Everything whose revocation ends this token: its blocks, then its third parties, then its root key.</summary>
    public static List<Dependency> Dependencies(SignatureChain chain, TrustPublicKey? root) =>
        [
            .. chain.Blocks.Select((block, index) => new Dependency(IdOf(block.Signature.Span), index, null)),
            .. chain
                .Blocks.Select(
                    (block, index) =>
                        block.External?.Signer is { } signer
                            ? new Dependency(RevocationId.Of(signer), index, signer)
                            : null
                )
                .OfType<Dependency>(),
            .. root is null ? [] : new[] { new Dependency(RevocationId.Of(root), null, root) },
        ];

    public static void Check(SignatureChain chain, TrustPublicKey root, IRevocationSource source, DateTimeOffset now)
    {
        var dependencies = Dependencies(chain, root);
        if (source.Find(dependencies.ConvertAll(dependency => dependency.Id), now) is [var entry, ..])
        {
            var (_, block, key) = dependencies.First(dependency => dependency.Id == entry.Id);
            var revoked = (key, block) switch
            {
                (null, _) => $"block {block} of the token",
                (_, null) => "the token's root key",
                _ => $"the key that signed block {block}",
            };
            throw new TokenRevokedException($"{revoked} {entry}");
        }
    }

    private static RevocationTarget Target(ReadOnlySpan<byte> signature) =>
        new(IdOf(signature), "Biscuit", HexText.Encode(signature));

    // (r, s) and (r, n - s) both verify, and a holder can turn one into the other.
    private static RevocationId IdOf(ReadOnlySpan<byte> signature) =>
        ReadEcdsa(signature) is var (r, s)
            ? RevocationId.Hash(
                "biscuit p256"u8,
                System.Text.Encoding.ASCII.GetBytes(
                    FormattableString.Invariant($"{r:x},{BigInteger.Min(s, P256Order - s):x}")
                )
            )
            : RevocationId.Hash("biscuit"u8, signature);

    private static (BigInteger R, BigInteger S)? ReadEcdsa(ReadOnlySpan<byte> signature)
    {
        if (signature is not [0x30, var length, 0x02, ..] || length != signature.Length - 2 || length > 70)
        {
            return null;
        }

        try
        {
            var sequence = new AsnReader(signature.ToArray(), AsnEncodingRules.DER).ReadSequence();
            return (sequence.ReadInteger(), sequence.ReadInteger()) is var pair && !sequence.HasData ? pair : null;
        }
        catch (AsnContentException)
        {
            return null;
        }
    }

    /// <summary>A block, the key that signed a block, or the root key.</summary>
    internal sealed record Dependency(RevocationId Id, int? Block, TrustPublicKey? Key);
}
