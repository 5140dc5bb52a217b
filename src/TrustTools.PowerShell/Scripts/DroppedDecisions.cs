using System.Management.Automation.Language;
using TrustTools.Analysis;

namespace TrustTools.PowerShell.Scripts;

/// <summary>Finds decisions that nothing tests, in scripts that go on as if a denial had stopped them.</summary>
internal sealed class DroppedDecisions(Script script, ControlFlow control, GuardFindings findings)
{
    private const string NoError = "A denial is no error, so the script goes on as it does for an allow.";

    /// <summary>Judges a call of a command or function that returns a decision.</summary>
    public void Check(Call call, Value value)
    {
        if (
            call.Node.Parent is not PipelineAst pipeline
            || IsUnderTest(pipeline)
            || call.Has("OutVariable")
            || call.Has("ov")
        )
        {
            return;
        }

        var last = pipeline.PipelineElements[^1];
        var lastCall = script.CallAt(last)!;
        var statement = Enclosing(pipeline);
        var isUnread = last == call.Node || lastCall.Name.Is("Out-Null", "Out-Host", "Write-TrustAudit");
        var next = pipeline.PipelineElements.SkipWhile(element => element != call.Node).Skip(1);
        if (!isUnread || !next.All(IsSilent))
        {
            return;
        }

        if (statement.Parent.IsChain() && statement.Parent.Part("LhsPipelineChain") == statement)
        {
            Report(call, value, "&& and || ask whether the command ran, and a denial is no error.");
        }
        else if (lastCall.Name.Is("Out-Null") || OutputPath.IsDiscarded(last) || IsThrownAway(statement))
        {
            Report(call, value, $"The decision is thrown away. {NoError}");
        }
        else if (IsPassedOver(call, statement, mayBeResult: last == call.Node))
        {
            Report(call, value, $"Nothing tests this decision. {NoError}");
        }
    }

    private void Report(Call call, Value value, string message) =>
        findings.ReportUnlessGuarded(value, ScriptRules.ScriptDroppedDecision, call.Node, message);

    private bool IsSilent(Ast element) => script.CallAt(element)!.Name.Is("Out-Null", "Out-Host", "Write-TrustAudit");

    private static Ast Enclosing(Ast pipeline)
    {
        var node = pipeline;
        while (node.Parent is ParenExpressionAst or CommandExpressionAst or PipelineAst { PipelineElements.Count: 1 })
        {
            node = node.Parent;
        }

        return node;
    }

    private bool IsThrownAway(Ast node) =>
        node.Parent switch
        {
            ConvertExpressionAst cast => cast.Type.IsType("void"),
            AssignmentStatementAst assignment => assignment.Left.IsVariable("null"),
            PipelineAst { PipelineElements: [_, var next] } => script.CallAt(next)!.Name.Is("Out-Null"),
            _ => false,
        };

    private bool IsPassedOver(Call call, Ast statement, bool mayBeResult)
    {
        if (statement.Parent is AssignmentStatementAst { Left: VariableExpressionAst variable } assignment)
        {
            return IsStoredAndForgotten(call, assignment, variable);
        }

        if (!OutputPath.LeavesScope(statement))
        {
            return false;
        }

        var following = control.After(statement).Where(later => !Decides(later));
        if (ReadsStatus(following.FirstOrDefault()))
        {
            return true;
        }

        if (ExpectsError(call))
        {
            return following.Any(later =>
                later is not (FunctionDefinitionAst or ReturnStatementAst { Pipeline: null })
            );
        }

        var action = following.FirstOrDefault(later => !control.IsBookkeeping(later));
        return mayBeResult && action is not null && IsForeignAction(script.LastCall(action));
    }

    private bool IsStoredAndForgotten(Call call, AssignmentStatementAst assignment, VariableExpressionAst variable)
    {
        var later = control.After(assignment);
        if (ReadsStatus(later.FirstOrDefault()))
        {
            return true;
        }

        var reads = script.Variables.Named(variable.Name()).Where(use => Variables.Setter(use) is null);
        bool Acts() =>
            later.Any(statement => IsForeignAction(script.LastCall(statement)) && !control.IsBookkeeping(statement));
        if (!reads.Any())
        {
            return ExpectsError(call) ? later.Any() : Acts();
        }

        return ExpectsError(call) && reads.All(IsLogged) && Acts();
    }

    private bool IsLogged(VariableExpressionAst read)
    {
        script.Budget.Spend();
        var statement = read.Ancestors()
            .OfType<PipelineAst>()
            .Select(script.LastCall)
            .FirstOrDefault(call => call is not null);
        return statement?.Name.Is("Write-Host", "Write-Verbose", "Write-Information", "Write-Debug") == true;
    }

    // Reading, and writing a file for the next command, are what a demonstration does between decisions.
    private static bool IsForeignAction(Call? call) =>
        call is not null
        && !ModuleCommands.Has(call.Name)
        && !BuiltInCommands.Writes(call.Name)
        && !call.Name.Is("Set-Content", "ForEach-Object", "Where-Object", "Start-Sleep", "Pop-Location");

    private bool Decides(Ast statement) => ModuleCommands.Decides(script.LastCall(statement)?.Name ?? "");

    private bool ReadsStatus(Ast? statement) =>
        statement is not null
        && script.Variables.Named("?").Concat(script.Variables.Named("LASTEXITCODE")).Any(statement.Contains);

    private bool ExpectsError(Call call)
    {
        var splatted = call
            .Splats.Select(script.Variables.Resolve)
            .OfType<HashtableAst>()
            .SelectMany(table => table.KeyValuePairs)
            .Where(entry => IsErrorAction(entry.Item1.Text()))
            .Select(entry => (Ast?)entry.Item2);
        var actions = call.Given.Where(IsErrorAction).Select(call.Argument).Concat(splatted);
        var isInTry = call
            .Node.Ancestors()
            .TakeWhile(outer => outer is not ScriptBlockAst)
            .Any(outer => outer.Parent is TryStatementAst { CatchClauses.Count: > 0 } attempt && attempt.Body == outer);
        return isInTry || actions.Any(IsStop) || call.Has("ErrorVariable") || call.Has("ev");
    }

    private static bool IsErrorAction(string? name) =>
        name.Is("ea") || name?.StartsWith("ErrorA", StringComparison.OrdinalIgnoreCase) == true;

    private static bool IsStop(Ast? action) =>
        action?.Bare() is ConstantExpressionAst { Value: 1 }
        || action?.Extent.Text.Contains("Stop", StringComparison.OrdinalIgnoreCase) == true;

    // A block that is timed, measured for coverage or expected to throw guards nothing.
    private bool IsUnderTest(Ast node) =>
        node.Ancestors()
            .OfType<PipelineAst>()
            .SelectMany(pipeline => pipeline.PipelineElements.Select(script.CallAt))
            .Any(call => call?.Name.Is("Should", "It") == true || call?.Name.Split('-')[0].Is("Measure") == true);
}
