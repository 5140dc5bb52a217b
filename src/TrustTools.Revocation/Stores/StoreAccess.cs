namespace TrustTools.Revocation.Stores;

/// <summary>What a session is opened for, which decides how much of the store is first searched for damage.</summary>
internal enum StoreAccess
{
    /// <summary>Work on a few rows of a store that exists.</summary>
    Lookup,

    /// <summary>Adding records, to a store that is created if need be.</summary>
    Write,

    /// <summary>Listing or publishing every record.</summary>
    ReadAll,
}
