using System.Collections.Concurrent;
using System.Diagnostics;
using System.Management.Automation;
using System.Runtime.ExceptionServices;

namespace TrustTools.PowerShell;

internal static class OrderedWork
{
    public const int MaxThreads = 256;

    /// <summary>
    /// Does the part of a job that needs the pipeline's thread. Its failure waits for the job's turn, like any other.
    /// </summary>
    public static Func<TInput> ReadNow<TInput>(Func<TInput> read)
    {
        try
        {
            var input = read();
            return () => input;
        }
        catch (Exception error) when (error is not PipelineStoppedException)
        {
            var failure = ExceptionDispatchInfo.Capture(error);
            return () =>
            {
                failure.Throw();
                throw new UnreachableException();
            };
        }
    }
}

/// <summary>
/// Runs jobs on several threads and delivers their results in order on the pipeline's own, which alone may write.
/// A delivery receives a function that returns the job's result or throws its exception. Only a bounded number of jobs
/// wait.
/// </summary>
internal sealed class OrderedWork<T>(int throttleLimit, Action<Func<T>> deliver, CancellationToken cancellation)
    : IDisposable
{
    // Handing work to a thread costs about as much as a signature, while results that wait long burden the collector.
    private const int MaxBatchSize = 16;

    private const int MaxThreadsForEachCore = 4;
    private const int MaxBatchesForEachThread = 4;

    // The one that it works on, and two in reserve.
    private const int BatchesThatOccupyThread = 3;

    // A slow job can leave a large result, so few of those may wait for delivery.
    private static readonly TimeSpan LongestBatch = TimeSpan.FromMilliseconds(50);

    // Far more threads than cores would only push requests over their time limit.
    private readonly int _threads = Math.Min(throttleLimit, MaxThreadsForEachCore * Environment.ProcessorCount);
    private readonly Queue<Task<List<Lazy<T>>>> _running = [];
    private BlockingCollection<Task>? _unclaimed;
    private List<Lazy<T>> _waiting = [];
    private int _workers;
    private volatile int _batchSize = 1;
    private volatile bool _isAbandoned;

    /// <param name="job">Must not touch PowerShell, or anything that the caller can still change.</param>
    public void Add(Func<T> job)
    {
        if (_threads == 1)
        {
            deliver(job);
            return;
        }

        _waiting.Add(new Lazy<T>(job, LazyThreadSafetyMode.None));
        if (_waiting.Count >= _batchSize || _running.Count < _threads)
        {
            Start();
        }

        while (
            _running.Count > MaxBatchesForEachThread * _threads
            || (_running.TryPeek(out var oldest) && oldest.IsCompleted)
        )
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

    /// <summary>Ends the threads. When the pipeline was cut short, they start no more jobs.</summary>
    public void Dispose()
    {
        _isAbandoned = true;
        _unclaimed?.CompleteAdding();
    }

    private void Start()
    {
        var batch = _waiting;
        _waiting = [];

        // The pipeline's thread is one of the threads: it does a batch itself when each of the others has two in
        // reserve.
        var unfinished = _running.Count(task => !task.IsCompleted);
        if (unfinished >= BatchesThatOccupyThread * (_threads - 1))
        {
            _running.Enqueue(Task.FromResult(Run(batch)));
            return;
        }

        var work = new Task<List<Lazy<T>>>(() => Run(batch));
        _running.Enqueue(work);
        (_unclaimed ??= []).Add(work, CancellationToken.None);
        if (_workers <= unfinished && _workers < _threads - 1)
        {
            // Not the pool's threads: a job may wait for the download of a revocation list, which needs those.
            new Thread(Work) { IsBackground = true, Name = "TrustTools" }.Start();
            _workers++;
        }
    }

    private void Work()
    {
        foreach (var work in _unclaimed!.GetConsumingEnumerable(CancellationToken.None))
        {
            work.RunSynchronously(TaskScheduler.Default);
        }
    }

    // A job that is passed over here runs when it is delivered.
    private List<Lazy<T>> Run(List<Lazy<T>> batch)
    {
        var clock = Stopwatch.StartNew();
        foreach (
            var result in batch.TakeWhile(_ =>
                !_isAbandoned && !cancellation.IsCancellationRequested && clock.Elapsed < LongestBatch
            )
        )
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

        _batchSize = clock.Elapsed < LongestBatch ? Math.Min(2 * _batchSize, MaxBatchSize) : 1;
        return batch;
    }

    private void DeliverOldest()
    {
        var oldest = _running.Dequeue();
        oldest.Wait(cancellation);
        foreach (var result in oldest.Result)
        {
            cancellation.ThrowIfCancellationRequested();
            deliver(() => result.Value);
        }
    }
}
