using System.Management.Automation.Language;
using System.Text.RegularExpressions;

namespace TrustTools.PowerShell.Scripts;

/// <summary>What the statements of a script do, as far as their form shows.</summary>
internal sealed partial class ControlFlow(Script script)
{
    private const int StepsPerStatement = 10;

    private static readonly string[] Colors = Enum.GetNames<ConsoleColor>();

    public static bool Jumps(Ast statement) =>
        statement
            is ThrowStatementAst
                or ReturnStatementAst
                or ExitStatementAst
                or ContinueStatementAst
                or BreakStatementAst;

    /// <summary>Whether a branch turns the request away: it leaves, writes an error or sets a flag.</summary>
    public bool Refuses(Ast? branch) =>
        Steps(branch).Any(step => Jumps(step) || RaisesError(step) || SetsFlag(step) || step.IsVariable("false"));

    /// <summary>Whether a branch does more than report, count or leave with nothing.</summary>
    public bool Acts(Ast? branch) => Steps(branch).Any(step => !IsBookkeeping(step));

    /// <summary>Whether a branch says that the request is allowed.</summary>
    public static bool AnnouncesAllow(Ast? branch) => Steps(branch).Any(step => AllowWord().IsMatch(step.Extent.Text));

    /// <summary>The statements that can run after this one in its scope, the nearest first.</summary>
    public IEnumerable<StatementAst> After(Ast statement)
    {
        for (var node = statement; node is not (ScriptBlockAst or ReturnStatementAst); node = node.Parent)
        {
            var siblings = node.Parent.Statements();
            script.Budget.Spend(siblings.Count);
            foreach (var later in siblings.SkipWhile(sibling => sibling != node).Skip(1))
            {
                script.Budget.Spend(StepsPerStatement);
                yield return later;
                if (Jumps(later))
                {
                    yield break;
                }
            }
        }
    }

    public bool IsBookkeeping(Ast step) =>
        step switch
        {
            ReturnStatementAst exit => exit.Pipeline is null || exit.Pipeline.IsVariable("false", "null"),
            AssignmentStatementAst assignment => assignment.Operator == TokenKind.PlusEquals
                || IsColor(assignment.Right),
            FunctionDefinitionAst => true,
            _ when IsColor(step) || IsPartOfMessage(step) => true,
            _ => Jumps(step) || Counts(step) || BuiltInCommands.Reports(script.LastCall(step)?.Name ?? ""),
        };

    private static IEnumerable<Ast> Steps(Ast? branch) =>
        branch switch
        {
            StatementBlockAst block => block.Statements,
            SubExpressionAst expression => expression.SubExpression.Statements,
            null => [],
            _ => [branch],
        };

    private static bool IsColor(Ast step) =>
        step.Bare() is MemberExpressionAst { Expression: TypeExpressionAst type }
            ? type.TypeName.Name.Is("ConsoleColor", "System.ConsoleColor")
            : step.Text().Is(Colors);

    private bool IsPartOfMessage(Ast step)
    {
        if (step.Text() is null)
        {
            return false;
        }

        var command = step.Ancestors().TakeWhile(outer => outer is not ScriptBlockAst).OfType<CommandAst>();
        return BuiltInCommands.WritesMessage(script.CallAt(command.FirstOrDefault())?.Name ?? "");
    }

    private static bool Counts(Ast step) =>
        step.Bare() is UnaryExpressionAst { TokenKind: TokenKind.PostfixPlusPlus or TokenKind.PlusPlus };

    private static bool SetsFlag(Ast step) =>
        step is AssignmentStatementAst assignment && assignment.Right.IsVariable("false");

    private bool RaisesError(Ast step) =>
        script.LastCall(step)?.Name.Is("Write-Error") == true
        || (step.Bare() is InvokeMemberExpressionAst method && method.Member.Text().Is("ThrowTerminatingError"));

    [GeneratedRegex(
        @"(?<![.$]|not )\b(allowed|granted|authori[sz]ed|permitted)\b",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex AllowWord();
}
