namespace TrustTools.Revocation;

/// <summary>
/// A revocation store is missing, out of reach, damaged or of another version. That says nothing about the credential
/// being checked, so it must not be reported as an invalid one.
/// </summary>
internal class RevocationStoreException(string errorId, FailureKind kind, string message)
    : TrustException(errorId, kind, message);
