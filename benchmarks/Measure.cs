using System.Diagnostics;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;

namespace TrustTools.Benchmarks;

/// <summary>Times work in microseconds a call. What is compared takes turns, so that a busy machine slows all alike and ratios hold.</summary>
internal static class Measure
{
    private const int Turns = 9;

    public static double[] Compare(params Action[] actions) => TakeTurns([.. actions.Select(Sampler)]);

    /// <summary>For work that takes seconds: a turn is one call.</summary>
    public static double[] Once(int turns, params Action[] actions) =>
        TakeTurns([.. actions.Select(action => (Func<double>)(() => Time(action)))], turns);

    /// <summary>The median of each sampler's turns.</summary>
    public static double[] TakeTurns(Func<double>[] samplers, int turns = Turns)
    {
        var samples = Enumerable.Range(0, turns).Select(_ => Array.ConvertAll(samplers, sample => sample())).ToArray();
        return [.. samplers.Select((_, i) => samples.Select(turn => turn[i]).Order().ElementAt(turns / 2))];
    }

    /// <summary>Warms the action up until the runtime has optimized it. Each sample is then the median of a short BenchmarkDotNet run.</summary>
    public static Func<double> Sampler(Action action)
    {
        var calls = 0;
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < 2; calls++)
        {
            action();
        }

        // About 50 ms an iteration. Forced collections would cost seconds beside a large model, and hide the price of garbage.
        var job = Job
            .Default.WithToolchain(InProcessEmitToolchain.Instance)
            .WithInvocationCount(1 + (calls / 40))
            .WithUnrollFactor(1)
            .WithWarmupCount(1)
            .WithIterationCount(3)
            .WithEvaluateOverhead(false)
            .WithGcForce(false);
        var config = ManualConfig
            .CreateEmpty()
            .AddJob(job)
            .AddLogger(NullLogger.Instance)
            .WithArtifactsPath("artifacts/benchmarks")
            .WithOptions(ConfigOptions.DisableLogFile | ConfigOptions.DisableOptimizationsValidator);
        return () =>
        {
            Workload.Current = action;
            var statistics = BenchmarkRunner.Run<Workload>(config).Reports.SingleOrDefault()?.ResultStatistics;
            Require(statistics is not null);
            return statistics!.Median / 1000;
        };
    }

    /// <summary>Takes the next input at each call, so that no cache is what gets measured.</summary>
    public static Action Cycle<T>(T[] inputs, Action<T> use)
    {
        var next = 0;
        return () => use(inputs[next++ % inputs.Length]);
    }

    /// <summary>The managed megabytes that a value keeps alive.</summary>
    public static double RetainedMegabytes(Func<object> create)
    {
        var before = GC.GetTotalMemory(forceFullCollection: true);
        var value = create();
        var after = GC.GetTotalMemory(forceFullCollection: true);
        GC.KeepAlive(value);
        return (after - before) / 1e6;
    }

    /// <summary>A benchmark of a wrong answer measures nothing.</summary>
    public static void Require(bool isRight)
    {
        if (!isRight)
        {
            throw new InvalidOperationException("The benchmark got a wrong answer.");
        }
    }

    public static double Time(Action action)
    {
        GC.Collect();
        var clock = Stopwatch.StartNew();
        action();
        return clock.Elapsed.TotalMicroseconds;
    }
}

/// <summary>What BenchmarkDotNet runs.</summary>
public class Workload
{
    private readonly Action _action = Current;

    internal static Action Current { get; set; } = () => { };

    [Benchmark]
    public void Run() => _action();
}
