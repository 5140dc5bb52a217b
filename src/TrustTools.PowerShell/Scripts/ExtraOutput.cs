using System.Management.Automation.Language;

namespace TrustTools.PowerShell.Scripts;

/// <summary>Finds what a function writes besides its answer.</summary>
internal sealed class ExtraOutput(Script script, ControlFlow control)
{
    private const int MaxCallDepth = 3;

    private readonly Dictionary<(ScriptBlockAst Body, int Depth), List<Ast>> _writers = [];

    /// <summary>A statement that can write in the same call as this one, or null.</summary>
    public Ast? Beside(Ast answer) =>
        Writers(answer.Scope()!, 0).Find(other => other != answer && (Leads(other, answer) || Leads(answer, other)));

    private bool Leads(Ast first, Ast second)
    {
        var isInEarlierBlock =
            first.Extent.EndOffset <= second.Extent.StartOffset && NamedBlock(first) != NamedBlock(second);
        return isInEarlierBlock || control.After(first).Any(later => later.Contains(second));
    }

    private static NamedBlockAst NamedBlock(Ast node) => node.Ancestors().OfType<NamedBlockAst>().First();

    private List<Ast> Writers(ScriptBlockAst body, int depth)
    {
        if (!_writers.TryGetValue((body, depth), out var writers))
        {
            var pipelines = script.NodesOf(body).OfType<PipelineAst>().Where(OutputPath.LeavesScope);
            writers = [.. pipelines.Where(pipeline => Writes(pipeline.PipelineElements[^1], depth))];
            _writers[(body, depth)] = writers;
        }

        return writers;
    }

    private bool Writes(CommandBaseAst element, int depth)
    {
        if (OutputPath.IsDiscarded(element))
        {
            return false;
        }

        var call = script.CallAt(element);
        if (call is null)
        {
            return HasValue(element);
        }

        var body = script.BodyOf(call);
        if (body is not null)
        {
            return depth < MaxCallDepth && Writers(body, depth + 1).Count > 0;
        }

        return call.Has("PassThru") || ModuleCommands.Decides(call.Name) || BuiltInCommands.Writes(call.Name);
    }

    private bool HasValue(Ast expression) =>
        expression.Bare() switch
        {
            InvokeMemberExpressionAst method => ReturnsValue(method),
            ConvertExpressionAst cast => !cast.Type.IsType("void"),
            UnaryExpressionAst unary => unary.TokenKind is TokenKind.Not or TokenKind.Exclaim,
            SubExpressionAst => false,
            var other => other is ExpressionAst,
        };

    // List.Add returns nothing, but ArrayList.Add and HashSet.Add do.
    private bool ReturnsValue(InvokeMemberExpressionAst method)
    {
        var name = method.Member.Text();
        var owner = script.Variables.Resolve(method.Expression).Extent.Text;
        var addReturns =
            owner.Contains("ArrayList", StringComparison.OrdinalIgnoreCase)
            || owner.Contains("HashSet", StringComparison.OrdinalIgnoreCase);
        return name.Is("Append", "AppendLine", "AppendFormat", "ToString") || (name.Is("Add") && addReturns);
    }
}
