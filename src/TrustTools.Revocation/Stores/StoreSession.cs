using System.Data.Common;
using System.Globalization;

namespace TrustTools.Revocation.Stores;

/// <summary>An open connection to a store whose schema has been checked, and the SQL that both databases share.</summary>
internal sealed class StoreSession : IDisposable
{
    private const long SchemaVersion = 1;
    private const int IdsInQuery = 500;
    private const string Columns = "id, kind, subject, revoked_at, reason, revoked_by, expires_at";

    private readonly DbConnection _connection;
    private DbTransaction? _transaction;

    public StoreSession(IDatabase database, bool mayCreate)
    {
        _connection = database.Open(mayCreate);
        try
        {
            if (Number(database.FindSchemaSql) == 0)
            {
                Create(mayCreate ? database : throw TrustRevocationStore.Absent(database.Location));
            }

            if (Number("SELECT max(schema_version) FROM trusttools_store") is var version and not SchemaVersion)
            {
                throw new TrustException("StoreVersion", FailureKind.InvalidData, $"The store {database.Location} has schema version {version}, and this TrustTools reads version {SchemaVersion}.");
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        _transaction?.Dispose();
        _connection.Dispose();
    }

    /// <summary>The first record of an id stands. Its expiry can only grow, since a forged copy could claim an early one to get it pruned.</summary>
    public void Add(IEnumerable<TrustRevocation> records) => InTransaction(() =>
    {
        using var insert = Command(
            $"""
            INSERT INTO trusttools_revocations ({Columns}) VALUES (@p0, @p1, @p2, @p3, @p4, @p5, nullif(@p6, -1))
            ON CONFLICT (id) DO UPDATE SET expires_at = excluded.expires_at
            WHERE trusttools_revocations.expires_at IS NOT NULL AND (excluded.expires_at IS NULL OR excluded.expires_at > trusttools_revocations.expires_at)
            """,
            Array.Empty<byte>(), "", "", 0L, "", "", 0L);
        insert.Prepare();

        // One order for all writers, so that their transactions cannot deadlock.
        foreach (var record in records.OrderBy(record => record.Target.Id))
        {
            object[] values = [record.Target.Id.ToBytes(), record.Kind, record.Subject, record.Entry.RevokedAt.ToUnixTimeSeconds(), record.Reason, record.RevokedBy, record.Target.ExpiresAt?.ToUnixTimeSeconds() ?? -1];
            for (var i = 0; i < values.Length; i++)
            {
                insert.Parameters[i].Value = values[i];
            }

            insert.ExecuteNonQuery();
        }
    });

    public List<TrustRevocation> Find(IEnumerable<RevocationId> ids) => [.. ids.Chunk(IdsInQuery).SelectMany(chunk =>
        Rows($"SELECT {Columns} FROM trusttools_revocations WHERE id IN ({string.Join(", ", chunk.Select((_, i) => $"@p{i}"))})", ReadRecord, [.. chunk.Select(id => id.ToBytes())]))];

    /// <summary>The records after an id, in order. Paging keeps a slow reader from holding writers up.</summary>
    public List<TrustRevocation> Page(RevocationId? after, int count) =>
        [.. Rows($"SELECT {Columns} FROM trusttools_revocations WHERE id > @p0 ORDER BY id LIMIT {count}", ReadRecord, after?.ToBytes() ?? [])];

    /// <summary>In order of id, without those whose credential expired before a moment.</summary>
    public IEnumerable<RevocationEntry> Entries(DateTimeOffset expiredBefore) => Rows(
        "SELECT id, revoked_at, reason FROM trusttools_revocations WHERE expires_at IS NULL OR expires_at >= @p0 ORDER BY id",
        row => new RevocationEntry(RevocationId.Read((byte[])row[0]), DateTimeOffset.FromUnixTimeSeconds(row.GetInt64(1)), row.GetString(2)),
        expiredBefore.ToUnixTimeSeconds());

    public Guid ListId() => Rows("SELECT list_id FROM trusttools_store", row => Guid.Parse(row.GetString(0))).Single();

    /// <param name="above">The number already published, which a store restored from a backup may not know of.</param>
    public long TakeIssueNumber(long above)
    {
        var number = 0L;
        InTransaction(() => number = Number("UPDATE trusttools_store SET last_issue = 1 + CASE WHEN last_issue > @p0 THEN last_issue ELSE @p0 END RETURNING last_issue", above));
        return number;
    }

    private static TrustRevocation ReadRecord(DbDataReader row) => new(
        new RevocationTarget(RevocationId.Read((byte[])row[0]), row.GetString(1), row.GetString(2), row.IsDBNull(6) ? null : DateTimeOffset.FromUnixTimeSeconds(row.GetInt64(6))),
        DateTimeOffset.FromUnixTimeSeconds(row.GetInt64(3)),
        row.GetString(4),
        row.GetString(5));

    private void Create(IDatabase database) => InTransaction(() =>
    {
        string[] statements =
        [
            database.SerializeSql,
            $"CREATE TABLE IF NOT EXISTS trusttools_revocations (id {database.BytesType} PRIMARY KEY, kind TEXT NOT NULL, subject TEXT NOT NULL, revoked_at BIGINT NOT NULL, "
                + $"reason TEXT NOT NULL, revoked_by TEXT NOT NULL, expires_at BIGINT){database.TableOptions}",
            "CREATE TABLE IF NOT EXISTS trusttools_store (schema_version BIGINT NOT NULL, list_id TEXT NOT NULL, last_issue BIGINT NOT NULL)",
            $"INSERT INTO trusttools_store SELECT {SchemaVersion}, '{Guid.NewGuid()}', 0 WHERE NOT EXISTS (SELECT 1 FROM trusttools_store)",
        ];
        foreach (var statement in statements.Where(statement => statement.Length > 0))
        {
            using var command = Command(statement);
            command.ExecuteNonQuery();
        }
    });

    private void InTransaction(Action work)
    {
        _transaction = _connection.BeginTransaction();
        work();
        _transaction.Commit();
        _transaction.Dispose();
        _transaction = null;
    }

    private long Number(string sql, params object[] values) => Rows(sql, row => row.IsDBNull(0) ? 0 : Convert.ToInt64(row[0], CultureInfo.InvariantCulture), values).Single();

    private IEnumerable<T> Rows<T>(string sql, Func<DbDataReader, T> read, params object[] values)
    {
        using var command = Command(sql, values);
        using var reader = command.ExecuteReader();
        while (reader.Read())
        {
            yield return read(reader);
        }
    }

    private DbCommand Command(string sql, params object[] values)
    {
        var command = _connection.CreateCommand();
        (command.CommandText, command.Transaction) = (sql, _transaction);
        foreach (var value in values)
        {
            var parameter = command.CreateParameter();
            (parameter.ParameterName, parameter.Value) = ($"@p{command.Parameters.Count}", value);
            command.Parameters.Add(parameter);
        }

        return command;
    }
}
