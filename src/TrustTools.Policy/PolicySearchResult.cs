namespace TrustTools.Policy;

/// <summary>
/// The answer to a safety question. It has three outcomes, so it is not a Boolean: test <see cref="Outcome"/>.
/// </summary>
public sealed class PolicySearchResult
{
    internal const string Found = nameof(Found);
    internal const string Unreachable = nameof(Unreachable);
    internal const string NotFoundWithinLimit = nameof(NotFoundWithinLimit);

    internal PolicySearchResult(
        string outcome,
        string reason,
        string goal,
        string[]? sequence,
        int stateCount,
        bool isShortest
    )
    {
        Outcome = outcome;
        Reason = reason;
        Sequence = sequence ?? [];
        StateCount = stateCount;
        IsShortest = sequence is not null && isShortest;
        Query = sequence switch
        {
            null => null,
            [] => $"is {goal}",
            _ => $"is {goal} after {string.Join(", ", sequence)}",
        };
    }

    /// <summary><c>Found</c>, <c>Unreachable</c> or <c>NotFoundWithinLimit</c>.</summary>
    public string Outcome { get; }

    public string Reason { get; }

    /// <summary>The calls that were found.</summary>
    public string[] Sequence { get; }

    /// <summary>False when a limit kept the search from ruling out a shorter sequence.</summary>
    public bool IsShortest { get; }

    /// <summary>The query that replays it; null when none was found.</summary>
    public string? Query { get; }

    public int StateCount { get; }

    public override string ToString() => $"{Outcome}: {Query ?? Reason}";
}
