using TrustTools.Limits;

namespace TrustTools.Engines;

/// <summary>Finds mistakes in the files of one language.</summary>
internal interface IPolicyAnalyzer
{
    /// <summary>Throws when the file does not parse or reaches a limit.</summary>
    IEnumerable<TrustFinding> Analyze(PolicyFile file, WorkBudget budget);

    /// <summary>What shows only in all the files together, once each has been analyzed.</summary>
    IEnumerable<TrustFinding> AnalyzeTogether() => [];
}
