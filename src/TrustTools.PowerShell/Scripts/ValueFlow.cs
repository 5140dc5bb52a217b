using System.Management.Automation.Language;

namespace TrustTools.PowerShell.Scripts;

/// <summary>
/// Follows values from where they are made through variables, lists, hashtables and the script's own functions. The
/// rules say what each other use does with them. A queue takes the place of recursion, so no script is too deep.
/// </summary>
internal sealed class ValueFlow(Script script)
{
    private const int MaxNesting = 8;

    private readonly Queue<(Ast Node, Value Value)> _pending = [];
    private readonly HashSet<(Ast Node, Value Value)> _seen = [];

    /// <summary>Says that the node can evaluate to the value.</summary>
    public void Add(Ast node, Value value)
    {
        script.Budget.Spend(Script.StepsPerVisit);
        if (value.Nesting <= MaxNesting && _seen.Add((node, value)))
        {
            _pending.Enqueue((node, value));
        }
    }

    /// <param name="use">Sees each value at each place, and returns true when it has dealt with it.</param>
    public void Run(Func<Ast, Value, bool> use)
    {
        while (_pending.TryDequeue(out var next))
        {
            if (!use(next.Node, next.Value))
            {
                Carry(next.Node, next.Value);
            }
        }
    }

    /// <summary>Gives each item of the value to a script block as <c>$_</c>.</summary>
    public void AddAsCurrentItem(Ast? block, Value value)
    {
        if (block is not ScriptBlockExpressionAst { ScriptBlock: var body })
        {
            return;
        }

        foreach (var read in script.NodesOf(body).OfType<VariableExpressionAst>().Where(IsCurrentItem))
        {
            Add(read, value.Item);
        }
    }

    private static bool IsCurrentItem(VariableExpressionAst read) => read.IsVariable("_", "PSItem");

    private void Carry(Ast node, Value value)
    {
        var parent = node.Parent;
        switch (parent)
        {
            case var _ when node is ScriptBlockAst body:
                Return(body, value);
                break;
            case ParenExpressionAst or CommandExpressionAst or SubExpressionAst or ArrayExpressionAst:
            case ConvertExpressionAst or UsingExpressionAst:
            case PipelineAst pipeline when pipeline.PipelineElements[^1] == node:
            case { } when parent.IsTernary() && parent.Part("Condition") != node:
                Add(parent, value);
                break;
            case ArrayLiteralAst list:
                Add(list, value with { IsSeveral = value.IsSeveral || list.Elements.Count > 1 });
                break;
            case HashtableAst table:
                var entry = table.KeyValuePairs.FirstOrDefault(pair => pair.Item2 == node);
                Add(table, value.HeldAs(entry?.Item1.Text()));
                break;
            case AssignmentStatementAst assignment when assignment.Right == node:
                Assign(assignment, value);
                break;
            case ParameterAst parameter:
                Store(parameter.Name, value);
                break;
            case ForEachStatementAst loop when loop.Condition == node:
                Store(loop.Variable, value.Item);
                break;
            case MemberExpressionAst or IndexExpressionAst when Variables.MemberOwner(parent) == node:
                ReadMember(parent, value);
                break;
            case CommandAst or CommandParameterAst:
                Pass(node, value);
                break;
            default:
                Output(node, value);
                break;
        }
    }

    private void Output(Ast node, Value value)
    {
        var next = OutputPath.Next(node);
        if (next is null)
        {
            return;
        }

        var isOneOfList = next.Parent is ArrayExpressionAst && next.Statements().Count > 1;
        var repeats = next is ForEachStatementAst && !ControlFlow.Jumps(node.Statements().LastOrDefault() ?? node);
        var isCollected = repeats && !OutputPath.LeavesScope(next);
        Add(next, value with { IsSeveral = value.IsSeveral || isOneOfList || isCollected });
    }

    private void Return(ScriptBlockAst body, Value value)
    {
        foreach (var call in script.Callers(body))
        {
            Add(call.Node, value);
        }

        var loop = body.Parent is ScriptBlockExpressionAst block ? script.CallTaking(block) : null;
        if (loop is not null && loop.Name.Is("ForEach-Object"))
        {
            Add(loop.Node, value with { IsSeveral = value.IsSeveral || PipeInput.IsSeveral(script, loop) });
        }
        else if (body.Parent?.Parent is InvokeMemberExpressionAst method && method.Member.Text().Is("ForEach"))
        {
            Add(method, value with { IsSeveral = true });
        }
    }

    private void Assign(AssignmentStatementAst assignment, Value value)
    {
        var isAppended = assignment.Operator == TokenKind.PlusEquals;
        var stored = value with { IsSeveral = value.IsSeveral || isAppended };
        if (assignment.Parent is ParenExpressionAst)
        {
            Add(assignment, stored);
        }

        Ast target = assignment.Left;
        while (target is AttributedExpressionAst || Variables.MemberOwner(target) is not null)
        {
            if (target is AttributedExpressionAst typed)
            {
                stored = Conversions.Apply(typed.Attribute, stored);
                target = typed.Child;
            }
            else
            {
                stored = stored.HeldAs(KeyOf(target));
                target = Variables.MemberOwner(target)!;
            }
        }

        if (target is VariableExpressionAst variable)
        {
            Store(variable, stored);
        }
    }

    private void Store(VariableExpressionAst variable, Value value)
    {
        foreach (var read in script.Variables.Readers(variable))
        {
            Add(read, value);
        }
    }

    private void ReadMember(Ast access, Value value)
    {
        var key = KeyOf(access);
        if (value.Held is not null && access is not InvokeMemberExpressionAst && key.Is(value.Key!))
        {
            Add(access, value.Held with { IsSeveral = value.IsSeveral || value.Held.IsSeveral });
        }
        else if (access is IndexExpressionAst && key is null)
        {
            Add(access, value.Item);
        }
    }

    private static string? KeyOf(Ast access) =>
        access is IndexExpressionAst index ? index.Index.Text() : ((MemberExpressionAst)access).Member.Text();

    private void Pass(Ast argument, Value value)
    {
        var call = script.CallTaking(argument);
        var name = call?.ParameterOf(argument);
        if (call is null || name is null)
        {
            return;
        }

        if (call.Name.Is("Write-Output") || (call.Name.Is("New-Object") && name.Is("Property")))
        {
            Add(call.Node, value);
        }

        var body = script.BodyOf(call);
        var parameter = body is null ? null : Script.ParametersOf(body).FirstOrDefault(p => p.Name.Name().Is(name));
        if (parameter is not null)
        {
            Store(parameter.Name, parameter.Attributes.Aggregate(value, (held, type) => Conversions.Apply(type, held)));
        }
    }
}
