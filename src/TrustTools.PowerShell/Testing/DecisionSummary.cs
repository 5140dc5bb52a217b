using System.Management.Automation;
using TrustTools.Decisions;
using TrustTools.Testing;

namespace TrustTools.PowerShell;

/// <summary>
/// A decision as a script passes it. One from a job has nothing but its properties, so those are what is read.
/// </summary>
internal sealed record DecisionSummary(Outcome Outcome, PSObject Source) : IReportedDecision
{
    public string Reason => Property(Source, nameof(Decision.Reason))?.ToString() ?? "";

    public IEnumerable<string> Locations =>
        Arguments
            .Items(Property(Source, nameof(Decision.Locations)))
            .OfType<object>()
            .Select(place => place.ToString()!);

    public Decision? Evaluation => DecisionObject.Find(Source);

    /// <summary>Null for anything else, such as a bare Boolean, which cannot tell a denial from an error.</summary>
    public static DecisionSummary? From(object? value)
    {
        if (value is null)
        {
            return null;
        }

        var source = PSObject.AsPSObject(value);
        var hasReason = source.Properties[nameof(Decision.Reason)] is not null;
        var outcomeName = Arguments.Unwrap(Property(source, nameof(Decision.Outcome))) as string;
        if (!hasReason || !Enum.TryParse<Outcome>(outcomeName, out var outcome))
        {
            return null;
        }

        var isConsistent =
            Property(source, nameof(Decision.Allowed)) is bool allowed && allowed == (outcome == Outcome.Allowed);
        return isConsistent ? new DecisionSummary(outcome, source) : null;
    }

    private static object? Property(PSObject source, string name) => source.Properties[name]?.Value;
}
