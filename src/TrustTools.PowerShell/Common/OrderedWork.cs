namespace TrustTools.PowerShell;

/// <summary>
/// Runs jobs on several threads and delivers their results in order on the pipeline's own, which alone may write.
/// A delivery receives a function that returns the job's result or throws its exception. Only a bounded number of jobs wait.
/// </summary>
internal sealed class OrderedWork<T>(int threads, Action<Func<T>> deliver, CancellationToken cancellation)
{
    public const int MaxThreads = 256;

    // Handing work to a thread costs about as much as a signature, while results that wait long burden the collector.
    private const int BatchSize = 16;

    private readonly Queue<Task<List<Lazy<T>>>> _running = [];
    private List<Lazy<T>> _waiting = [];

    private TaskScheduler Scheduler => field ??= new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, threads - 1).ConcurrentScheduler;

    /// <param name="job">Must not touch PowerShell, or anything that the caller can still change.</param>
    public void Add(Func<T> job)
    {
        if (threads == 1)
        {
            deliver(job);
            return;
        }

        _waiting.Add(new Lazy<T>(job, LazyThreadSafetyMode.None));
        if (_waiting.Count == BatchSize || _running.Count < threads)
        {
            Start();
        }

        while (_running.Count > 4 * threads || (_running.TryPeek(out var oldest) && oldest.IsCompleted))
        {
            DeliverOldest();
        }
    }

    public void Finish()
    {
        if (_waiting.Count > 0)
        {
            Start();
        }

        while (_running.Count > 0)
        {
            DeliverOldest();
        }
    }

    private void Start()
    {
        var batch = _waiting;
        _waiting = [];

        // The pipeline's thread is one of the threads: it does a batch itself when each of the others has two in reserve.
        _running.Enqueue(_running.Count(task => !task.IsCompleted) >= 3 * (threads - 1)
            ? Task.FromResult(Run(batch))
            : Task.Factory.StartNew(() => Run(batch), cancellation, TaskCreationOptions.HideScheduler, Scheduler));
    }

    private List<Lazy<T>> Run(List<Lazy<T>> batch)
    {
        foreach (var result in batch.TakeWhile(_ => !cancellation.IsCancellationRequested))
        {
            try
            {
                _ = result.Value;
            }
            catch (Exception)
            {
                // The result keeps the exception, and throws it again when it is delivered.
            }
        }

        return batch;
    }

    private void DeliverOldest()
    {
        foreach (var result in _running.Dequeue().GetAwaiter().GetResult())
        {
            cancellation.ThrowIfCancellationRequested();
            deliver(() => result.Value);
        }
    }
}
