using System.Management.Automation.Language;
using TrustTools.Analysis;
using TrustTools.Text;

namespace TrustTools.PowerShell.Scripts;

/// <summary>Judges the places where a script takes a value as true or false.</summary>
internal sealed class Conditions(Script script, ValueFlow flow, ControlFlow control, GuardFindings findings)
{
    /// <summary>Returns false when the node is not the condition of its parent.</summary>
    public bool Use(Ast node, Value value)
    {
        switch (node.Parent)
        {
            case IfStatementAst choice when node is not StatementBlockAst:
                var clauses = choice.Clauses.SkipWhile(clause => clause.Item1 != node).ToList();
                var otherwise = clauses.Count == 1 || value.IsNegated ? choice.ElseClause : null;
                Branch(node, value, clauses[0].Item2, otherwise);
                return true;
            case DoUntilStatementAst loop when loop.Condition == node:
            case WhileStatementAst or DoWhileStatementAst or ForStatementAst when node is not StatementBlockAst:
                // Whichever way an allow turns it, the script goes on with its work.
                Branch(node, value, whenTrue: node.Parent, whenFalse: node.Parent);
                return true;
            case SwitchStatementAst choice when choice.Condition == node:
                Switch(choice, value);
                return true;
            case { } ternary when ternary.IsTernary() && ternary.Part("Condition") == node:
                Branch(node, value, ternary.Part("IfTrue"), ternary.Part("IfFalse"));
                return true;
            default:
                return false;
        }
    }

    /// <summary>The Boolean that PowerShell makes of the value, or null after reporting that it says nothing.</summary>
    public Value? Truth(Ast node, Value value)
    {
        const string Same = "for a denial as for an allow.";
        switch (value.Shape)
        {
            case Shape.PartialTest or Shape.Refusals:
                return value;
            case Shape.Copy:
                findings.Report(ScriptRules.ScriptAlwaysTrue, node, $"A copy of a decision is true {Same}");
                return null;
            case Shape.Description:
                findings.Report(ScriptRules.ScriptAlwaysTrue, node, $"A description of a decision is true {Same}");
                return null;
            case Shape.Outcome or Shape.Answer or Shape.Detail:
                findings.ReportUnlessGuarded(value, ScriptRules.ScriptAlwaysTrue, node, $"This is true {Same}");
                return null;
            case Shape.Holder when value.Innermost.IsBoolean:
                var holder = $"An object that holds a decision is true {Same}";
                findings.ReportUnlessGuarded(value, ScriptRules.ScriptAlwaysTrue, node, holder);
                return null;
            case Shape.Holder:
                return null;
        }

        return IsAlone(node, value) ? value.As(Shape.Boolean) with { MayBeMissing = false } : null;
    }

    /// <summary>Whether the value is one Boolean and no more. Anything else is reported.</summary>
    public bool IsAlone(Ast node, Value value)
    {
        if (value.ExtraOutput is not null)
        {
            var line = value.ExtraOutput.Extent.StartLineNumber;
            var message =
                $"Line {line} adds output to the decision, and a list of two items is true whatever it holds.";
            findings.Report(ScriptRules.ScriptExtraOutput, node, message);
            return false;
        }

        if (value.IsSeveral)
        {
            const string Message = "This can be several decisions, and a list of two is true whatever it holds.";
            findings.ReportUnlessGuarded(value, ScriptRules.ScriptSeveralDecisions, node, Message);
        }

        return !value.IsSeveral;
    }

    public void ReportPartial(Ast node, Value test)
    {
        var missed = OutcomeTest.EachRefusal.Where(refusal => !test.Caught.HasFlag(refusal));
        var names = Display.List(missed.Select(refusal => refusal.ToString()), "or");
        var message = $"A decision that is {names} can pass this test as an allow does.";
        findings.ReportUnlessGuarded(test, ScriptRules.ScriptPartialRefusal, node, message);
    }

    private void Branch(Ast node, Value value, Ast? whenTrue, Ast? whenFalse)
    {
        Ast?[] branches = [whenTrue, whenFalse];
        var onlyReports = !branches.Any(branch =>
            control.Acts(branch) || control.Refuses(branch) || ControlFlow.AnnouncesAllow(branch)
        );
        if (onlyReports && (value.IsSeveral || value.Shape is Shape.Detail or Shape.Holder))
        {
            // It asks whether there is anything to show.
            return;
        }

        var test = Truth(node, value);
        if (test is null)
        {
            return;
        }

        var forAllow = test.IsNegated ? whenFalse : whenTrue;
        var forRefusal = test.IsNegated ? whenTrue : whenFalse;
        var proceeds = control.Acts(forAllow) || ControlFlow.AnnouncesAllow(forAllow);
        var isGuard = proceeds || (control.Refuses(forRefusal) && !control.Refuses(forAllow));
        if (test.Shape == Shape.Boolean)
        {
            // A sound test that only chooses what to log excuses no other test.
            findings.Catch(test, isGuard || control.Acts(forRefusal) ? Refusals.All : Refusals.None);
            FollowVerdicts(forRefusal ?? node.Parent, test);
        }
        else if (isGuard && test.Shape == Shape.Refusals)
        {
            const string Message = "A list of exactly one refusal is false, as an empty list is.";
            findings.Report(ScriptRules.ScriptSeveralDecisions, node, Message);
        }
        else if (isGuard)
        {
            findings.Catch(test, test.Caught);
            ReportPartial(node, test);
        }
    }

    // A function that answers a denial with $false is a guard in its turn.
    private void FollowVerdicts(Ast branch, Value test)
    {
        var steps = branch is StatementBlockAst block ? block.Statements : control.After(branch);
        foreach (var step in steps)
        {
            var output = step is ReturnStatementAst exit ? exit.Pipeline : step;
            if (output.IsVariable("false"))
            {
                flow.Add(output, new Value(test.Origin, Shape.Boolean));
            }
        }
    }

    private void Switch(SwitchStatementAst choice, Value value)
    {
        foreach (var clause in choice.Clauses)
        {
            flow.AddAsCurrentItem(clause.Item1, value);
        }

        var labels = choice.Clauses.Select(clause => clause.Item1).ToList();
        if (value.IsBoolean && labels.Exists(label => Comparisons.NamesRefusal(label.Text())))
        {
            const string Message = "A decision is True or False as text, so the name of an outcome never matches it.";
            findings.Report(ScriptRules.ScriptComparedWithText, choice.Condition, Message);
        }
        else if (value.Shape is Shape.Outcome or Shape.Answer && labels.TrueForAll(label => label.Text() is not null))
        {
            SwitchOnOutcome(choice, value);
        }
    }

    private void SwitchOnOutcome(SwitchStatementAst choice, Value value)
    {
        var comparison = choice.Flags switch
        {
            var flags when flags.HasFlag(SwitchFlags.Regex) => "match",
            var flags when flags.HasFlag(SwitchFlags.Wildcard) => "like",
            _ => "eq",
        };
        var matchCase = choice.Flags.HasFlag(SwitchFlags.CaseSensitive);
        StatementBlockAst? BranchFor(Refusals refusal)
        {
            script.Budget.Spend(choice.Clauses.Count);
            var text = OutcomeTest.TextOf(value.Shape, refusal);
            var clause = choice.Clauses.FirstOrDefault(clause =>
                OutcomeTest.Matches(text, comparison, clause.Item1.Text()!, matchCase)
            );
            return clause?.Item2 ?? choice.Default;
        }

        // In a switch, break and continue only end the switch.
        bool Stops(StatementBlockAst? branch) =>
            control.Refuses(branch) && branch!.Statements[^1] is not (BreakStatementAst or ContinueStatementAst);

        var forAllow = BranchFor(Refusals.None);
        var allowActs = control.Acts(forAllow) || ControlFlow.AnnouncesAllow(forAllow);
        var caught = OutcomeTest.EachRefusal.Where(refusal =>
            allowActs ? BranchFor(refusal) != forAllow : Stops(BranchFor(refusal))
        );
        var test = value.As(Shape.PartialTest) with { Caught = OutcomeTest.Union(caught) };
        if (allowActs || (test.Caught != Refusals.None && !Stops(forAllow)))
        {
            findings.Catch(test, test.Caught);
            ReportPartial(choice.Condition, test);
        }
    }
}
