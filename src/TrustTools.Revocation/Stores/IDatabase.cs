using System.Data.Common;

namespace TrustTools.Revocation.Stores;

/// <summary>What differs between the databases. Each driver is loaded only when its class is first used.</summary>
internal interface IDatabase
{
    /// <summary>Names it in messages, with no password.</summary>
    string Location { get; }

    string BytesType { get; }

    /// <summary>What follows the definition of the main table.</summary>
    string TableOptions { get; }

    /// <summary>Counts the tables named trusttools_store.</summary>
    string FindSchemaSql { get; }

    /// <summary>
    /// Makes writers that would create the schema take turns; empty when a transaction does that already.
    /// </summary>
    string SerializeSql { get; }

    bool IsEmptyFile { get; }

    DbConnection Open(bool mayCreate);

    /// <summary>Adds what damage is detected by, unless it is there.</summary>
    void Safeguard(DbConnection connection);

    /// <summary>Throws if the store is damaged.</summary>
    void Verify(DbConnection connection, StoreAccess access);

    /// <summary>Runs a search for ids, and throws if damage may have hidden one.</summary>
    List<TrustRevocation> Search(DbConnection connection, RevocationId[] ids, Func<List<TrustRevocation>> search);

    /// <summary>
    /// Forgets pooled connections after a failure; false when there are none, so that trying again is pointless.
    /// </summary>
    bool Reset();
}
