using System.Data.Common;
using System.Net;
using TrustTools.Revocation.Stores;

namespace TrustTools.Revocation;

/// <summary>Where revocations are recorded. It holds no open connection, so it outlives a restart of its database.</summary>
public sealed class TrustRevocationStore : IRevocationSource
{
    private const int PageSize = 5000;

    private readonly IDatabase _database;

    private TrustRevocationStore(IDatabase database) => _database = database;

    /// <summary>The path, or the URL without user and password.</summary>
    public string Location => _database.Location;

    public override string ToString() => Location;

    IReadOnlyList<RevocationEntry> IRevocationSource.Find(IReadOnlyList<RevocationId> ids, DateTimeOffset now)
    {
        try
        {
            return Use(session => session.Find(ids)).ConvertAll(record => record.Entry);
        }
        catch (TrustException error) when (error.Kind == FailureKind.Unavailable)
        {
            throw new RevocationUnknownException(error.Message);
        }
    }

    internal static TrustRevocationStore AtPath(string path) => new(new SqliteDatabase(path));

    internal static TrustRevocationStore AtUrl(string url, NetworkCredential? credential) => new(new PostgreSqlDatabase(url, credential));

    internal static TrustException Absent(string location) =>
        new("StoreNotFound", FailureKind.NotFound, $"There is no revocation store at {location}. The first revocation creates one, as does Get-TrustRevocationStore -Create.");

    internal IEnumerable<TrustRevocation> All()
    {
        for (var page = Use(session => session.Page(null, PageSize)); page.Count > 0; page = Use(session => session.Page(page[^1].Target.Id, PageSize)))
        {
            foreach (var record in page)
            {
                yield return record;
            }
        }
    }

    /// <summary>The work must be safe to repeat: a pooled connection may have died with an earlier run of the server.</summary>
    internal T Use<T>(Func<StoreSession, T> work, bool mayCreate = false)
    {
        for (var isRetry = false; ; isRetry = true)
        {
            StoreSession? session = null;
            try
            {
                session = new StoreSession(_database, mayCreate);
                return work(session);
            }
            catch (Exception error) when (error is DbException or IOException or TimeoutException or System.Net.Sockets.SocketException)
            {
                if (isRetry || !_database.Reset() || error.InnerException is TimeoutException)
                {
                    throw new TrustException("StoreUnavailable", FailureKind.Unavailable, $"the store {Location} is not available: {error.Message}");
                }
            }
            finally
            {
                session?.Dispose();
            }
        }
    }
}
