namespace TrustTools.Biscuit.Tokens;

/// <summary>A block of the token, or a key that it rests on, is revoked.</summary>
internal sealed class TokenRevokedException(string message) : TrustException("Revoked", FailureKind.Security, message);
