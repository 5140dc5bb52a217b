using TrustTools.Decisions;
using TrustTools.Text;

namespace TrustTools.Testing.Assertions;

/// <summary>What a test expects of a decision.</summary>
/// <param name="Outcomes">Any of these will do.</param>
/// <param name="Because">The test's own explanation, or null.</param>
internal sealed record Expectation(Outcome[] Outcomes, string? Because)
{
    /// <summary>Text that the reason must hold, in which a star stands for anything; null for any reason.</summary>
    public string? ReasonPattern { get; init; }

    /// <summary>The message of the failure; null when the decision is as expected.</summary>
    /// <param name="number">Which decision this is, counted from one.</param>
    public string? FindFailure(IReportedDecision decision, int number)
    {
        if (Outcomes.Contains(decision.Outcome) && (ReasonPattern is null || Fits(decision.Reason, ReasonPattern)))
        {
            return null;
        }

        var which = number > 1 ? $" for decision {number}" : "";
        var actual = $"got {decision.Outcome}{which}: {decision.Reason}";
        return DescribeFailure(string.Join("\n  at ", decision.Locations.Prepend(actual)));
    }

    public string DescribeFailure(string actual)
    {
        var outcomes = Display.List(Outcomes.Select(outcome => outcome.ToString()), "or");
        var reason = ReasonPattern is null ? "" : $" with a reason that has '{ReasonPattern}'";
        var because = string.IsNullOrEmpty(Because) ? "" : $", because {Because}";
        return $"Expected {outcomes}{reason}{because}, but {actual}";
    }

    // Reasons are full of brackets and backticks, so a star is the only special character.
    private static bool Fits(string reason, string pattern)
    {
        if (pattern.Trim('*', ' ').Length == 0)
        {
            throw TrustException.InvalidArgument("-Reason has no text, so every reason would satisfy it.");
        }

        var position = 0;
        foreach (var piece in pattern.Split('*', StringSplitOptions.RemoveEmptyEntries))
        {
            var found = reason.IndexOf(piece, position, StringComparison.OrdinalIgnoreCase);
            if (found < 0)
            {
                return false;
            }

            position = found + piece.Length;
        }

        return true;
    }
}
