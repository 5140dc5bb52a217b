using System.Collections.Concurrent;
using TrustTools.Limits;

namespace TrustTools.Patterns;

/// <summary>
/// A bounded, thread-safe store of compiled patterns. A hit is charged like a miss, so no answer depends on what ran
/// before.
/// </summary>
internal sealed class PatternCache<TRegex>(Func<string, WorkBudget, TRegex> compile)
{
    // The steps of a compilation bound the memory it keeps, so they also measure the cache: about 16 MB.
    private const long MaxCachedSteps = 2_000_000;
    private const long MaxStepsPerEntry = MaxCachedSteps / 8;

    private readonly ConcurrentDictionary<string, (TRegex Regex, long Steps)> _entries = new(StringComparer.Ordinal);
    private readonly object _writeLock = new();
    private long _cachedSteps;

    public TRegex GetOrCompile(string pattern, WorkBudget budget)
    {
        if (_entries.TryGetValue(pattern, out var entry))
        {
            budget.Spend(entry.Steps);
            return entry.Regex;
        }

        var spentBefore = budget.Spent;
        var regex = compile(pattern, budget);
        var steps = budget.Spent - spentBefore;
        if (steps <= MaxStepsPerEntry)
        {
            Remember(pattern, regex, steps);
        }

        return regex;
    }

    private void Remember(string pattern, TRegex regex, long steps)
    {
        lock (_writeLock)
        {
            if (_cachedSteps + steps > MaxCachedSteps)
            {
                _entries.Clear();
                _cachedSteps = 0;
            }

            if (_entries.TryAdd(pattern, (regex, steps)))
            {
                _cachedSteps += steps;
            }
        }
    }
}
