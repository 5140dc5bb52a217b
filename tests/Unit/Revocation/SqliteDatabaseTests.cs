using TrustTools.Revocation.Stores;

namespace TrustTools.Tests.RevocationLists;

public sealed class SqliteDatabaseTests : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("trusttools-");

    public void Dispose() => _folder.Delete(recursive: true);

    [Fact]
    public void Syncs_the_deletion_of_the_journal()
    {
        const long Extra = 3;
        using var connection = new SqliteDatabase(Path.Combine(_folder.FullName, "revoked.db")).Open(mayCreate: true);
        using var command = connection.CreateCommand();
        command.CommandText = "PRAGMA synchronous";
        Assert.Equal(Extra, command.ExecuteScalar());
    }

    [Fact]
    public void Leaves_a_read_only_store_without_its_second_copy()
    {
        var database = new SqliteDatabase(Path.Combine(_folder.FullName, "revoked.db"));
        using var connection = database.Open(mayCreate: true);
        using var command = connection.CreateCommand();
        command.CommandText = "CREATE TABLE trusttools_revocations (id, expires_at); PRAGMA query_only = ON";
        command.ExecuteNonQuery();
        database.Safeguard(connection);
        command.CommandText = "SELECT count(*) FROM sqlite_master WHERE type = 'index'";
        Assert.Equal(0L, command.ExecuteScalar());
    }
}
