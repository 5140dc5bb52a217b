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
        var next = pipeline.PipelineElements.SkipWhile(element => element != call.Node).Skip(1);
        if (last != call.Node && next.All(Shows) && IsShownBeforeAction(statement, value))
        {
            Report(call, value, $"The decision is only shown or logged. {NoError}");
            return;
        }

        if (!next.All(IsSilent))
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
        else if (IsPassedOver(call, statement, value, mayBeResult: last == call.Node))
        {
            Report(call, value, $"Nothing tests this decision. {NoError}");
        }
    }

    /// <summary>Judges a ForEach-Object that is given a decision. Its block runs for a denial too.</summary>
    public void CheckLoop(Call loop, Value value)
    {
        if (loop.Argument("Process") is not ScriptBlockExpressionAst block || value.Shape != Shape.Decision)
        {
            return;
        }

        var reads = script.Variables.Named("_").Concat(script.Variables.Named("PSItem")).ToList();
        script.Budget.Spend(reads.Count);
        if (!reads.Exists(block.Contains) && StartsWithAction(block.ScriptBlock.EndBlock.Statements()))
        {
            Report(loop, value, "This block never looks at the decision, and runs for a denial as for an allow.");
        }
    }

    private void Report(Call call, Value value, string message) =>
        findings.ReportUnlessGuarded(value, ScriptRules.ScriptDroppedDecision, call.Node, message);

    private bool IsSilent(Ast element) => script.CallAt(element)!.Name.Is("Out-Null", "Out-Host", "Write-TrustAudit");

    private bool Shows(Ast element)
    {
        var call = script.CallAt(element)!;
        var showsOrTrims = BuiltInCommands.Reports(call.Name) || call.Name.Is("Select-Object");
        return showsOrTrims && !call.Name.Is("Out-Null", "Export-Csv", "Export-Clixml") && script.BodyOf(call) is null;
    }

    // Several decisions make a report, which the script may well go on to send or copy. So do those of a loop.
    private bool IsShownBeforeAction(Ast statement, Value value)
    {
        var turn = statement.Ancestors().OfType<LoopStatementAst>().FirstOrDefault() ?? (Ast)statement.Scope()!;
        var following = control.After(statement).TakeWhile(turn.Contains);
        return !value.IsSeveral && OutputPath.LeavesScope(statement) && StartsWithAction(following);
    }

    private bool StartsWithAction(IEnumerable<StatementAst> statements)
    {
        var first = statements
            .SelectMany(Opened)
            .FirstOrDefault(step => step is not AssignmentStatementAst && !control.IsBookkeeping(step));
        return first is not null && IsForeignAction(script.LastCall(first));
    }

    // A loop or a try around an action puts no condition on it.
    private static IEnumerable<StatementAst> Opened(StatementAst statement) =>
        statement switch
        {
            ForEachStatementAst loop => loop.Body.Statements,
            TryStatementAst attempt => attempt.Body.Statements,
            _ => [statement],
        };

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

    private bool IsPassedOver(Call call, Ast statement, Value value, bool mayBeResult)
    {
        if (statement.Parent is AssignmentStatementAst { Left: VariableExpressionAst variable } assignment)
        {
            return IsStoredAndForgotten(call, value, assignment, variable);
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

        // The call may be of a function, with -ErrorAction Stop on the command inside it.
        if (ExpectsError(call) || StopsOnError(script.CallAt(value.Origin)!))
        {
            return following.Any(later =>
                later is not (FunctionDefinitionAst or ReturnStatementAst { Pipeline: null })
            );
        }

        return mayBeResult && StartsWithAction(following);
    }

    private bool IsStoredAndForgotten(
        Call call,
        Value value,
        AssignmentStatementAst assignment,
        VariableExpressionAst variable
    )
    {
        var later = control.After(assignment);
        if (ReadsStatus(later.FirstOrDefault()))
        {
            return true;
        }

        var reads = script.Variables.Named(variable.Name()).Where(use => Variables.Setter(use) is null);
        bool Acts() =>
            later
                .SelectMany(Opened)
                .Any(step => IsForeignAction(script.LastCall(step)) && !control.IsBookkeeping(step));
        if (!reads.Any())
        {
            return ExpectsError(call) ? later.Any() : Acts();
        }

        return (ExpectsError(call) || !value.IsSeveral) && reads.All(IsLogged) && Acts();
    }

    private bool IsLogged(VariableExpressionAst read)
    {
        script.Budget.Spend();
        var user = read.Ancestors()
            .FirstOrDefault(outer =>
                outer is IfStatementAst or AssignmentStatementAst || script.LastCall(outer) is not null
            );
        if (user is not IfStatementAst choice)
        {
            return user is not null && Logs(user);
        }

        var steps = choice.Clauses.SelectMany(clause => clause.Item2.Statements).Concat(choice.ElseClause.Statements());
        return steps.All(Logs);
    }

    private bool Logs(Ast statement)
    {
        script.Budget.Spend();
        var call = script.LastCall(statement);
        if (call is null || call.Has("PassThru") || call.Has("WarningAction"))
        {
            return false;
        }

        return BuiltInCommands.WritesMessage(call.Name) || call.Name.Is("Write-TrustAudit");
    }

    // Reading, and writing a file for the next command, are what a demonstration does between decisions.
    private static bool IsForeignAction(Call? call) =>
        call is not null
        && !ModuleCommands.Has(call.Name)
        && !BuiltInCommands.Writes(call.Name)
        && !call.Name.Is("Set-Content", "ForEach-Object", "Where-Object", "Start-Sleep", "Pop-Location")
        && !call.Name.Is("Read-Host", "pause", "Remove-Module");

    private bool Decides(Ast statement) => ModuleCommands.Decides(script.LastCall(statement)?.Name ?? "");

    private bool ReadsStatus(Ast? statement) =>
        statement is not null
        && script.Variables.Named("?").Concat(script.Variables.Named("LASTEXITCODE")).Any(statement.Contains);

    private bool ExpectsError(Call call)
    {
        var isInTry = call
            .Node.Ancestors()
            .TakeWhile(outer => outer is not ScriptBlockAst)
            .Any(outer => outer.Parent is TryStatementAst { CatchClauses.Count: > 0 } attempt && attempt.Body == outer);
        return isInTry || StopsOnError(call) || call.Has("ErrorVariable") || call.Has("ev");
    }

    private bool StopsOnError(Call call)
    {
        var splatted = call
            .Splats.Select(script.Variables.Resolve)
            .OfType<HashtableAst>()
            .SelectMany(table => table.KeyValuePairs)
            .Where(entry => IsErrorAction(entry.Item1.Text()))
            .Select(entry => (Ast?)entry.Item2);
        var actions = call.Given.Where(IsErrorAction).Select(call.Argument).Concat(splatted);
        return actions.Any(IsStop);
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
