namespace TrustTools;

public enum TrustKeyAlgorithm
{
    Ed25519,
    P256,
    Rsa,
    Dsa,
}
