using System.Collections.Concurrent;
using TrustTools.Limits;
using TrustTools.Patterns;

namespace TrustTools.Biscuit.Patterns;

/// <summary>A regular expression in the dialect of Rust's regex crate, which Biscuit's <c>.matches()</c> uses. Immutable.</summary>
internal sealed class RustRegex
{
    // The steps of a compilation bound the memory it keeps, so they also measure the cache: about 16 MB.
    private const long MaxCachedSteps = 2_000_000;
    private const long MaxStepsPerEntry = MaxCachedSteps / 8;
    private const int StepsPerPattern = 40;
    private const int StepsPerCharacter = 6;
    private const int StepsPerSyntaxError = 500;

    private static readonly ConcurrentDictionary<string, RustRegex> Cache = new(StringComparer.Ordinal);
    private static readonly object CacheWriteLock = new();
    private static long _cachedSteps;

    private readonly Nfa? _automaton;
    private readonly long _compileSteps;

    private RustRegex(string pattern, WorkBudget budget)
    {
        var spentBefore = budget.Spent;
        budget.Spend(StepsPerPattern + ((long)pattern.Length * StepsPerCharacter));
        try
        {
            _automaton = new Nfa(PatternParser.Parse(pattern, budget), budget);
        }
        catch (InvalidPatternException invalid)
        {
            budget.Spend(StepsPerSyntaxError);
            Error = invalid.Message;
        }

        _compileSteps = budget.Spent - spentBefore;
    }

    /// <summary>Why the pattern does not compile in Rust's dialect; null when it is valid.</summary>
    public string? Error { get; }

    /// <summary>
    /// Compiles a pattern, at the same charge whether or not it was cached. A pattern that Rust may accept but that is
    /// beyond this engine throws: a quiet mismatch would disarm a <c>reject if</c>.
    /// </summary>
    public static RustRegex Compile(string pattern, WorkBudget budget)
    {
        if (Cache.TryGetValue(pattern, out var regex))
        {
            budget.Spend(regex._compileSteps);
            return regex;
        }

        regex = new RustRegex(pattern, budget);
        if (regex._compileSteps <= MaxStepsPerEntry)
        {
            Remember(pattern, regex);
        }

        return regex;
    }

    /// <summary>Whether the pattern matches anywhere in the text. An invalid pattern matches nothing.</summary>
    public bool IsMatch(string text, WorkBudget budget) => _automaton is not null && _automaton.IsMatch(text, budget);

    private static void Remember(string pattern, RustRegex regex)
    {
        lock (CacheWriteLock)
        {
            if (_cachedSteps + regex._compileSteps > MaxCachedSteps)
            {
                Cache.Clear();
                _cachedSteps = 0;
            }

            if (Cache.TryAdd(pattern, regex))
            {
                _cachedSteps += regex._compileSteps;
            }
        }
    }
}
