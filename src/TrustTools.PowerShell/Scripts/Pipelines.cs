using System.Management.Automation.Language;
using TrustTools.Analysis;

namespace TrustTools.PowerShell.Scripts;

/// <summary>Follows a decision into the commands that it is piped or passed to.</summary>
internal sealed class Pipelines(
    Script script,
    ValueFlow flow,
    Conditions conditions,
    Comparisons comparisons,
    GuardFindings findings
)
{
    public void Receive(Call call, Value value)
    {
        switch (call.Name.ToUpperInvariant())
        {
            case "ASSERT-TRUSTALLOWED" or "ASSERT-TRUSTDENIED" or "SHOULD":
                findings.Catch(value);
                break;
            case "CONVERTTO-JSON" when value.Innermost.Shape == Shape.Decision:
                const string Message =
                    "In JSON a decision is an object, which is true when it is read back and can quote the policy.";
                findings.Report(ScriptRules.ScriptDecisionInJson, call.Node, Message);
                break;
            case "CONVERTTO-JSON" when value.Innermost is { Shape: Shape.Copy, IsWhole: true }:
                const string CopyMessage =
                    "This puts every property of a decision into JSON, and some quote the policy.";
                findings.Report(ScriptRules.ScriptDecisionInJson, call.Node, CopyMessage);
                break;
            case "SELECT-OBJECT":
                Select(call, value);
                break;
            case "WHERE-OBJECT":
                Where(call, value);
                break;
            case "FOREACH-OBJECT":
                var work = call.Argument("Process") ?? call.Argument("MemberName") ?? call.Argument("Parallel");
                flow.AddAsCurrentItem(work, value);
                Pass(call, Properties.Read(value, work.Text()));
                break;
            case "SORT-OBJECT" or "TEE-OBJECT" or "WRITE-OUTPUT":
            case "WRITE-TRUSTAUDIT" when call.Has("PassThru"):
                Pass(call, value);
                break;
            case var name when BuiltInCommands.Describes(name):
                Pass(call, value.As(Shape.Description));
                break;
        }
    }

    /// <summary>Judges the result of a filter's condition.</summary>
    /// <param name="filter">The Where-Object command or the call of <c>.Where</c>.</param>
    public void Filter(Ast filter, Ast condition, Value result)
    {
        var test = conditions.Truth(condition, result);
        if (test is null)
        {
            return;
        }

        var filtersDecisions = !filter.Contains(test.Origin) && test.Origin.Scope() == filter.Scope();
        if (test.Shape == Shape.Boolean && !test.IsNegated)
        {
            findings.Catch(test);
        }
        else if (test.IsNegated && filtersDecisions)
        {
            flow.Add(filter, new Value(test.Origin, Shape.Refusals) { IsNegated = true });
        }
        else if (!test.IsNegated && !IsReport(filter, filtersDecisions))
        {
            conditions.ReportPartial(condition, test);
        }
    }

    private bool IsReport(Ast filter, bool filtersDecisions)
    {
        var last = script.LastCall(filter.Parent);
        if (last is null)
        {
            return filter.Parent is MemberExpressionAst;
        }

        var isShown = filtersDecisions && OutputPath.LeavesScope(filter.Parent) && !last.Name.Is("ForEach-Object");
        return isShown || BuiltInCommands.Reports(last.Name);
    }

    private void Select(Call call, Value value)
    {
        var kept = PipeInput.KeepsOne(call) ? value with { IsSeveral = false, ExtraOutput = null } : value;
        if (call.Has("ExpandProperty"))
        {
            Pass(call, Properties.Read(kept, call.Argument("ExpandProperty").Text()));
        }
        else if (call.Has("Property") || call.Has("ExcludeProperty"))
        {
            Pass(call, kept.Shape == Shape.Holder ? SelectMembers(call, kept) : Copy(call, kept));
        }
        else
        {
            Pass(call, kept);
        }
    }

    private static Value Copy(Call call, Value value)
    {
        var names = call.Argument("Property")?.Elements() ?? [];
        var keepsAll = names.Any(name => name.Text() is "*") && !call.Has("ExcludeProperty");
        var wasWhole = value is { Shape: Shape.Decision } or { Shape: Shape.Copy, IsWhole: true };
        return value.As(Shape.Copy) with { IsWhole = keepsAll && wasWhole };
    }

    private static Value? SelectMembers(Call call, Value holder)
    {
        var names = call.Argument("Property")?.Elements() ?? [];
        return names.Any(name => name.Text().Is("*", holder.Key!)) ? holder : null;
    }

    private void Where(Call call, Value value)
    {
        var subject = call.Argument("Property") ?? call.Argument("FilterScript");
        flow.AddAsCurrentItem(subject, value);
        var property = Properties.Read(value.Item, subject.Text());
        var comparison = call.Given.FirstOrDefault(name => OutcomeTest.Operators.Contains(Syntax.Comparison(name)));
        var operand = call.Argument("Value");
        if (property is not null && comparison is not null && operand is not null)
        {
            property = comparisons.Compare(call.Node, property, comparison, operand, isLeft: true);
        }

        if (property is not null)
        {
            Filter(call.Node, call.Node, property with { IsNegated = property.IsNegated != call.Has("Not") });
        }
    }

    private void Pass(Call call, Value? value)
    {
        if (value is not null)
        {
            flow.Add(call.Node, value);
        }
    }
}
