using System.Management.Automation.Language;

namespace TrustTools.PowerShell.Scripts;

/// <summary>Questions about single nodes of PowerShell's syntax tree.</summary>
internal static class Syntax
{
    public static bool Is(this string? name, params string[] candidates) =>
        candidates.Contains(name, StringComparer.OrdinalIgnoreCase);

    public static IEnumerable<Ast> Ancestors(this Ast node)
    {
        for (var parent = node.Parent; parent is not null; parent = parent.Parent)
        {
            yield return parent;
        }
    }

    public static bool Contains(this Ast outer, Ast inner) =>
        outer.Extent.StartOffset <= inner.Extent.StartOffset && inner.Extent.EndOffset <= outer.Extent.EndOffset;

    /// <summary>The body of the function, script block or script that a node is in.</summary>
    public static ScriptBlockAst? Scope(this Ast node) => node.Ancestors().OfType<ScriptBlockAst>().FirstOrDefault();

    /// <summary>The node without the parentheses and one-element pipelines around it.</summary>
    public static Ast Bare(this Ast node) =>
        node switch
        {
            ParenExpressionAst parentheses => parentheses.Pipeline.Bare(),
            PipelineAst { PipelineElements: [var only] } => only.Bare(),
            CommandExpressionAst wrapper => wrapper.Expression.Bare(),
            _ => node,
        };

    public static IList<StatementAst> Statements(this Ast? block) =>
        block switch
        {
            StatementBlockAst statements => statements.Statements,
            NamedBlockAst named => named.Statements,
            _ => [],
        };

    /// <summary>The name without a scope, such as <c>script:</c>.</summary>
    public static string Name(this VariableExpressionAst variable) => WithoutScope(variable.VariablePath.UserPath);

    public static string WithoutScope(string name)
    {
        var parts = name.Split(':', 2);
        return parts[0].Is("script", "global", "local", "private", "using") ? parts[^1] : name;
    }

    public static bool IsVariable(this Ast? node, params string[] names) =>
        node?.Bare() is VariableExpressionAst variable && variable.Name().Is(names);

    public static string? Text(this Ast? node) => (node?.Bare() as StringConstantExpressionAst)?.Value;

    /// <summary>The elements of a list that is written out; otherwise the node alone.</summary>
    public static IEnumerable<Ast> Elements(this Ast node) =>
        node.Bare() switch
        {
            ArrayLiteralAst list => list.Elements.SelectMany(Elements),
            ArrayExpressionAst list => list.SubExpression.Statements.SelectMany(Elements),
            var single => [single],
        };

    public static bool IsType(this TypeConstraintAst type, params string[] names) =>
        type.TypeName.FullName.Split('.')[^1].Is(names);

    /// <summary>The operator's name, such as <c>eq</c> for -eq, -ieq and -ceq.</summary>
    public static string Comparison(this BinaryExpressionAst binary) => Comparison(binary.ErrorPosition.Text[1..]);

    public static string Comparison(string name)
    {
        var lower = name.ToLowerInvariant();
        var hasCaseMark = lower is ['i' or 'c', ..] and not ("in" or "is" or "isnot" or "contains");
        return hasCaseMark ? lower[1..] : lower;
    }

    // The reference assembly describes PowerShell 5.1, which has no types for "a ? b : c" and "a || b".
    public static bool IsTernary(this Ast? node) => node?.GetType().Name == "TernaryExpressionAst";

    public static bool IsChain(this Ast? node) => node?.GetType().Name == "PipelineChainAst";

    public static Ast? Part(this Ast node, string property) =>
        node.GetType().GetProperty(property)?.GetValue(node) as Ast;
}
