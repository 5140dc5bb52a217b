namespace TrustTools.Revocation;

/// <summary>Gathers revocations into transactions. A timer commits what is waiting, so none lingers behind a slow pipeline.</summary>
internal sealed class RevocationWriter : IDisposable
{
    private const int BatchSize = 10_000;

    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1);

    private readonly List<TrustRevocation> _waiting = [];
    private readonly List<TrustRevocation> _committed = [];
    private readonly TrustRevocationStore _store;
    private readonly bool _keepsRecords;
    private readonly Timer _timer;

    /// <param name="keepsRecords">Whether to read back each record as the store has it.</param>
    public RevocationWriter(TrustRevocationStore store, bool keepsRecords)
    {
        (_store, _keepsRecords) = (store, keepsRecords);
        _timer = new Timer(_ => TryCommit(), null, LongestWait, LongestWait);
    }

    public long CommittedCount { get; private set; }

    /// <summary>Returns the records committed since the last call.</summary>
    public TrustRevocation[] Add(IEnumerable<TrustRevocation> records, bool isLast = false)
    {
        lock (_waiting)
        {
            _waiting.AddRange(records);
            if (isLast || _waiting.Count >= BatchSize)
            {
                Commit();
            }

            TrustRevocation[] committed = [.. _committed];
            _committed.Clear();
            return committed;
        }
    }

    /// <summary>When a pipeline is cut short, by an error upstream or by Ctrl+C, what it had delivered is still revoked.</summary>
    public void Dispose()
    {
        _timer.Dispose();
        TryCommit();
    }

    private void TryCommit()
    {
        try
        {
            lock (_waiting)
            {
                Commit();
            }
        }
        catch (Exception)
        {
            // The records stay waiting, and the caller's next commit reports the failure. An exception on a timer would end the process.
        }
    }

    private void Commit()
    {
        if (_waiting.Count > 0)
        {
            var stored = _store.Use(mayCreate: true, work: session =>
            {
                session.Add(_waiting);
                return session.Find(_keepsRecords ? _waiting.Select(record => record.Target.Id).Distinct() : []).ToDictionary(record => record.Target.Id);
            });
            _committed.AddRange(_keepsRecords ? _waiting.Select(record => stored[record.Target.Id]) : []);
            CommittedCount += _waiting.Count;
            _waiting.Clear();
        }
    }
}
