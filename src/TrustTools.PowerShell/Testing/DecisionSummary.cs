using System.Management.Automation;
using TrustTools.Decisions;

namespace TrustTools.PowerShell;

/// <summary>What every decision says, whether it was made here or came from a job.</summary>
internal sealed record DecisionSummary(Outcome Outcome, PSObject Source)
{
    public string Reason => Text(nameof(Decision.Reason)) ?? "";

    public IEnumerable<string> Locations =>
        Arguments
            .Items(Source.Properties[nameof(Decision.Locations)]?.Value)
            .OfType<object>()
            .Select(place => place.ToString()!);

    /// <summary>Null for anything else, such as a bare Boolean, which cannot tell a denial from an error.</summary>
    public static DecisionSummary? From(object? value) =>
        value is not null
        && PSObject.AsPSObject(value) is var source
        && source.Properties[nameof(Decision.Reason)] is not null
        && source.Properties[nameof(Decision.Allowed)]?.Value is bool allowed
        && Enum.TryParse<Outcome>(
            Arguments.Unwrap(source.Properties[nameof(Decision.Outcome)]?.Value) as string,
            out var outcome
        )
        && allowed == (outcome == Outcome.Allowed)
            ? new DecisionSummary(outcome, source)
            : null;

    public string? Text(string property) => Source.Properties[property]?.Value?.ToString();
}
