using System.Management.Automation.Language;

namespace TrustTools.PowerShell.Scripts;

/// <summary>Where the output of a statement goes.</summary>
internal static class OutputPath
{
    /// <summary>The node whose output includes this node's, or null when the parent makes other use of it.</summary>
    public static Ast? Next(Ast node) =>
        node.Parent switch
        {
            StatementBlockAst or NamedBlockAst or CatchClauseAst or ReturnStatementAst => node.Parent,
            ScriptBlockAst when node is NamedBlockAst => node.Parent,
            IfStatementAst or LoopStatementAst or SwitchStatementAst when node is StatementBlockAst => node.Parent,
            TryStatementAst => node.Parent,
            var chain when chain.IsChain() => chain,
            _ => null,
        };

    /// <summary>Whether the statement's output is output of its function, script block or script.</summary>
    public static bool LeavesScope(Ast statement)
    {
        var last = statement;
        for (var next = Next(last); next is not null; next = Next(next))
        {
            last = next;
        }

        return last is ScriptBlockAst;
    }

    public static bool IsDiscarded(CommandBaseAst element) =>
        element.Redirections.OfType<FileRedirectionAst>().Any(TakesOutput);

    private static bool TakesOutput(FileRedirectionAst file) =>
        file.FromStream is RedirectionStream.Output or RedirectionStream.All;
}
