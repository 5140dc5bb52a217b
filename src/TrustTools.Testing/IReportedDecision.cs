using TrustTools.Decisions;

namespace TrustTools.Testing;

/// <summary>What every decision says, whether it was made here or came from a job.</summary>
internal interface IReportedDecision
{
    Outcome Outcome { get; }

    string Reason { get; }

    IEnumerable<string> Locations { get; }

    /// <summary>Null when it was made in another process.</summary>
    Decision? Evaluation { get; }
}
