namespace TrustTools.Keys;

/// <summary>
/// Signs through a vault or an HSM, and checks each result so that a wrong key cannot issue useless credentials.
/// </summary>
internal sealed class ExternalSigner(TrustPublicKey publicKey, Func<byte[], byte[]> sign) : ISigner
{
    public byte[] Sign(ReadOnlySpan<byte> data)
    {
        byte[] signature = [.. sign(data.ToArray())];
        if (publicKey.Verify(data, signature))
        {
            return signature;
        }

        // Vaults commonly return ECDSA signatures as r and s side by side.
        if (publicKey.Algorithm == TrustKeyAlgorithm.P256 && signature.Length == 2 * P256Public.FieldLength)
        {
            var der = DerIntegers.Encode(
                DerIntegers.Unsigned(signature.AsSpan(..P256Public.FieldLength)),
                DerIntegers.Unsigned(signature.AsSpan(P256Public.FieldLength..))
            );
            if (publicKey.Verify(data, der))
            {
                return der;
            }
        }

        throw new TrustException(
            "SignerFailed",
            FailureKind.Security,
            $"The signer's result is not a valid signature for the {publicKey.Algorithm} key "
                + $"{publicKey.ShortFingerprint}; check that it uses that key, and that it hashes the data once."
        );
    }
}
