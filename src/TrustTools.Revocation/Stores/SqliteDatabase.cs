using System.Data.Common;
using Microsoft.Data.Sqlite;

namespace TrustTools.Revocation.Stores;

/// <summary>One file, in the default journal mode: it needs no side files to read, and syncs at every commit.</summary>
internal sealed class SqliteDatabase(string path) : IDatabase
{
    private const int BusySeconds = 60;

    public string Location => Text.Secrets.Mask(path);

    public string BytesType => "BLOB";

    // Rows lie in order of id, so that publishing reads the file from start to end.
    public string TableOptions => " WITHOUT ROWID";

    public string FindSchemaSql => "SELECT count(*) FROM sqlite_master WHERE name = 'trusttools_store'";

    public string SerializeSql => "";

    public DbConnection Open(bool mayCreate)
    {
        if (!mayCreate && !File.Exists(path))
        {
            throw TrustRevocationStore.Absent(Location);
        }

        // Readers open for writing too, so that they can roll back what a killed writer left. Without a pool, a deleted file is noticed.
        var settings = new SqliteConnectionStringBuilder { DataSource = path, Mode = mayCreate ? SqliteOpenMode.ReadWriteCreate : SqliteOpenMode.ReadWrite, Pooling = false, DefaultTimeout = BusySeconds };
        var connection = new SqliteConnection(settings.ConnectionString);
        connection.Open();

        // Waiting inside SQLite keeps a writer's place; the driver's own retry would start again and again.
        SQLitePCL.raw.sqlite3_busy_timeout(connection.Handle, BusySeconds * 1000);
        return connection;
    }

    public bool Reset() => false;
}
