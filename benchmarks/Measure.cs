using System.Diagnostics;

namespace TrustTools.Benchmarks;

internal static class Measure
{
    private const int Rounds = 9;

    /// <summary>
    /// The median microseconds a call of each action. They take turns, so that a busy machine slows all alike and their ratios hold.
    /// </summary>
    public static double[] Microseconds(params Action[] actions)
    {
        Array.ForEach(actions, action => Sample(action, TimeSpan.FromSeconds(1.5)));
        var rounds = Enumerable.Range(0, Rounds).Select(_ => Array.ConvertAll(actions, action => Sample(action, TimeSpan.FromMilliseconds(150)))).ToArray();
        return [.. actions.Select((_, i) => rounds.Select(round => round[i]).Order().ElementAt(Rounds / 2))];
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

    private static double Sample(Action action, TimeSpan atLeast)
    {
        GC.Collect();
        var (clock, calls) = (Stopwatch.StartNew(), 0);
        for (; clock.Elapsed < atLeast; calls++)
        {
            action();
        }

        return clock.Elapsed.TotalMicroseconds / calls;
    }
}
