using TrustTools.Limits;
using TrustTools.Text;

namespace TrustTools.Engines;

/// <summary>For a language whose files are Unicode and are each analyzed alone.</summary>
internal sealed class SingleFileAnalyzer(Func<SourceText, WorkBudget, IEnumerable<TrustFinding>> analyze)
    : IPolicyAnalyzer
{
    public IEnumerable<TrustFinding> Analyze(PolicyFile file, WorkBudget budget) =>
        analyze(file.RequireUnicode(), budget);
}
