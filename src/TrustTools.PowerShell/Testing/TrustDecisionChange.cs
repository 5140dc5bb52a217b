using System.Management.Automation;

namespace TrustTools.PowerShell;

/// <summary>A request that two versions of a policy decide differently.</summary>
public sealed class TrustDecisionChange
{
    private readonly DecisionSummary _before;
    private readonly DecisionSummary _after;

    internal TrustDecisionChange(string name, object request, DecisionSummary before, DecisionSummary after)
    {
        Name = name;
        Request = request;
        _before = before;
        _after = after;
    }

    /// <summary>The request's Name, its place in a log, or its number.</summary>
    public string Name { get; }

    /// <summary>The request as it was given, or its line of the log.</summary>
    public object Request { get; }

    public string OldOutcome => _before.Outcome.ToString();

    public string NewOutcome => _after.Outcome.ToString();

    public string OldReason => _before.Reason;

    public string NewReason => _after.Reason;

    public PSObject OldDecision => _before.Source;

    public PSObject NewDecision => _after.Source;

    public override string ToString() => $"{Name}: {OldOutcome} -> {NewOutcome}";
}
