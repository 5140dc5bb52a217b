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
    private readonly List<(Value Value, TrustFinding Finding)> _unlessGuarded = [];
    private readonly Dictionary<Ast, Refusals> _caught = [];
    private readonly HashSet<Ast> _returned = [];

    public IEnumerable<TrustFinding> All =>
        _unlessGuarded.Where(entry => !IsExcused(entry.Value)).Select(entry => entry.Finding).Concat(_certain);

    public void Report(AnalyzerRule rule, Ast node, string message) =>
        _certain.Add(script.Finding(rule, node, message));

    public void ReportUnlessGuarded(Value value, AnalyzerRule rule, Ast node, string message) =>
        _unlessGuarded.Add((value, script.Finding(rule, node, message)));

    /// <summary>Notes that the script tells these refusals from an allow.</summary>
    public void Catch(Value value, Refusals refusals = Refusals.All) =>
        _caught[value.Origin] = _caught.GetValueOrDefault(value.Origin) | refusals;

    /// <summary>Notes that the decision is the result of its function or script.</summary>
    public void Return(Value value) => _returned.Add(value.Origin);

    // Code that stops on an error and returns every other decision leaves the guard to its caller.
    private bool IsExcused(Value value)
    {
        var sparesDenials =
            value.Shape == Shape.PartialTest && value.Caught != Refusals.None && !value.Caught.HasFlag(Refusals.Denied);
        return _caught.GetValueOrDefault(value.Origin) == Refusals.All
            || (sparesDenials && _returned.Contains(value.Origin));
    }
}
