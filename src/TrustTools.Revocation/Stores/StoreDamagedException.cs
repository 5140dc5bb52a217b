namespace TrustTools.Revocation.Stores;

/// <summary>The store opens, but what it holds cannot be what was written.</summary>
internal sealed class StoreDamagedException(string location, string problem)
    : RevocationStoreException(
        "StoreUnavailable",
        FailureKind.Unavailable,
        $"the store {location} is damaged: {problem}. Restore it, and merge the last good list into it."
    );
