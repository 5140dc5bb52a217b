using System.Management.Automation.Language;
using TrustTools.Analysis;

namespace TrustTools.PowerShell.Scripts;

/// <summary>
/// Collects what is wrong with the guards of a script. Some tests are harmless beside a sound one, such as a look for
/// <c>Revoked</c> before the real guard, so those are reported only for a decision that has no sound test.
/// </summary>
internal sealed class GuardFindings(Script script)
{
    private readonly List<TrustFinding> _certain = [];
    private readonly List<(Ast Origin, TrustFinding Finding)> _unlessGuarded = [];
    private readonly Dictionary<Ast, Refusals> _caught = [];

    public IEnumerable<TrustFinding> All =>
        _unlessGuarded
            .Where(entry => _caught.GetValueOrDefault(entry.Origin) != Refusals.All)
            .Select(entry => entry.Finding)
            .Concat(_certain);

    public void Report(AnalyzerRule rule, Ast node, string message) =>
        _certain.Add(script.Finding(rule, node, message));

    public void ReportUnlessGuarded(Value value, AnalyzerRule rule, Ast node, string message) =>
        _unlessGuarded.Add((value.Origin, script.Finding(rule, node, message)));

    /// <summary>Notes that the script tells these refusals from an allow.</summary>
    public void Catch(Value value, Refusals refusals = Refusals.All) =>
        _caught[value.Origin] = _caught.GetValueOrDefault(value.Origin) | refusals;
}
