using TrustTools.Engines;
using TrustTools.Limits;

namespace TrustTools.PowerShell.Scripts;

/// <summary>Finds the lines of a PowerShell script that let a denial through. It never runs the script.</summary>
internal sealed class ScriptAnalyzer : IPolicyAnalyzer
{
    public static bool IsScript(string path) => Path.GetExtension(path).Is(".ps1", ".psm1");

    public IEnumerable<TrustFinding> Analyze(PolicyFile file, WorkBudget budget)
    {
        var script = new Script(file.RequireUnicode(), budget);
        var findings = new GuardAnalyzer(script).Analyze().Concat(new InterpolationAnalyzer(script).Analyze());

        // Several values can reach one place.
        return findings.DistinctBy(finding => (finding.RuleId, finding.Line, finding.Column));
    }
}
