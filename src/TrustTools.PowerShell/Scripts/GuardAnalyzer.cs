using System.Management.Automation.Language;
using TrustTools.Analysis;

namespace TrustTools.PowerShell.Scripts;

/// <summary>Follows each decision of a script to the places that use it, and has each use judged.</summary>
internal sealed class GuardAnalyzer
{
    private readonly Script _script;
    private readonly ValueFlow _flow;
    private readonly GuardFindings _findings;
    private readonly Conditions _conditions;
    private readonly Comparisons _comparisons;
    private readonly Pipelines _pipelines;
    private readonly DroppedDecisions _dropped;
    private readonly ExtraOutput _extraOutput;

    public GuardAnalyzer(Script script)
    {
        var control = new ControlFlow(script);
        _script = script;
        _flow = new ValueFlow(script);
        _findings = new GuardFindings(script);
        _conditions = new Conditions(script, _flow, control, _findings);
        _comparisons = new Comparisons(script, _conditions, _findings);
        _pipelines = new Pipelines(script, _flow, _conditions, _comparisons, _findings);
        _dropped = new DroppedDecisions(script, control, _findings);
        _extraOutput = new ExtraOutput(script, control);
    }

    public IEnumerable<TrustFinding> Analyze()
    {
        foreach (var call in _script.Calls.Where(call => ModuleCommands.Decides(call.Name)))
        {
            var decision = new Value(call.Node, Shape.Decision)
            {
                IsSeveral = PipeInput.IsSeveral(_script, call),
                MayBeMissing = PipeInput.MayBeEmpty(_script, call),
                ExtraOutput = call.Node.Redirections.OfType<MergingRedirectionAst>().FirstOrDefault(),
            };
            _flow.Add(call.Node, decision);
        }

        _flow.Run(Use);
        return _findings.All;
    }

    private bool Use(Ast node, Value value)
    {
        var call = _script.CallAt(node);
        if (call is not null && value.IsBoolean && (node == value.Origin || _script.BodyOf(call) is not null))
        {
            _dropped.Check(call, value);
        }

        if (node is CommandBaseAst element && OutputPath.IsDiscarded(element))
        {
            return true;
        }

        return _conditions.Use(node, value)
            || UseAsResult(node, value)
            || UseAsInput(node, value)
            || UseAsOperand(node, value);
    }

    private bool UseAsResult(Ast node, Value value)
    {
        if (node is ScriptBlockAst && value.IsBoolean)
        {
            _findings.Return(value);
        }

        var isAnswer = node is PipelineAst && value.IsBoolean && OutputPath.LeavesScope(node);
        if (isAnswer && value.ExtraOutput is null && _script.Callers(node.Scope()!).Any())
        {
            var extra = _extraOutput.Beside(node);
            _flow.Add(node.Parent, value with { ExtraOutput = extra });
            return true;
        }

        if (
            node is ScriptBlockAst { Parent: FunctionDefinitionAst }
            && value is { Shape: Shape.PartialTest, IsNegated: false }
        )
        {
            // The caller may be in another file.
            _conditions.ReportPartial(node.Parent, value);
            return true;
        }

        var filter = node is ScriptBlockAst { Parent: ScriptBlockExpressionAst block } ? FilterUsing(block) : null;
        if (filter is not null)
        {
            _pipelines.Filter(filter, node, value);
        }

        return filter is not null;
    }

    private Ast? FilterUsing(ScriptBlockExpressionAst block)
    {
        if (block.Parent is InvokeMemberExpressionAst method && method.Member.Text().Is("Where"))
        {
            return method;
        }

        var call = _script.CallTaking(block);
        return call?.Name.Is("Where-Object") == true ? call.Node : null;
    }

    private bool UseAsInput(Ast node, Value value)
    {
        var receiver = _script.CallTaking(node);
        if (receiver?.Name.Is("ConvertTo-Json", "Assert-TrustAllowed") != true)
        {
            receiver = receiver?.ParameterOf(node).Is("InputObject") == true ? receiver : null;
        }

        if (node.Parent is PipelineAst pipeline)
        {
            receiver = _script.CallAt(
                pipeline.PipelineElements.SkipWhile(element => element != node).ElementAtOrDefault(1)
            );
        }

        if (receiver is null || _script.BodyOf(receiver) is not null)
        {
            return false;
        }

        if (receiver.Name.Is("ForEach-Object"))
        {
            _dropped.CheckLoop(receiver, value);
        }

        _pipelines.Receive(receiver, value);
        return true;
    }

    private bool UseAsOperand(Ast node, Value value)
    {
        Value? result;
        switch (node.Parent)
        {
            case UnaryExpressionAst { TokenKind: TokenKind.Not or TokenKind.Exclaim }:
                var truth = _conditions.Truth(node, value);
                result = truth is null ? null : truth with { IsNegated = !truth.IsNegated };
                break;
            case ConvertExpressionAst cast when cast.Type.IsType("void"):
                return true;
            case ConvertExpressionAst cast:
                var isTested = Conversions.MakesBoolean(cast.Type);
                result = isTested ? _conditions.Truth(node, value) : Conversions.Apply(cast.Type, value);
                break;
            case ExpandableStringExpressionAst text:
                var isWhole = text.Value.Length == node.Extent.Text.Length;
                result = isWhole ? Conversions.ToText(value) : value.As(Shape.Description);
                break;
            case BinaryExpressionAst binary:
                result = Combine(binary, node, value);
                break;
            case InvokeMemberExpressionAst method when method.Expression == node:
                result = CallMethod(method, value);
                break;
            case MemberExpressionAst member when member.Expression == node && value.Shape != Shape.Holder:
                result = Properties.Read(value, member.Member.Text());
                break;
            default:
                return false;
        }

        if (result is not null)
        {
            _flow.Add(node.Parent, result);
        }

        return true;
    }

    private Value? Combine(BinaryExpressionAst binary, Ast node, Value value)
    {
        var isLeft = binary.Left == node;
        var other = isLeft ? binary.Right : binary.Left;
        var written = binary.ErrorPosition.Text;
        if (binary.Operator == TokenKind.Or && !string.IsNullOrEmpty(other.Text()))
        {
            _findings.Report(ScriptRules.ScriptAlwaysTrue, other, "Text on one side of -or makes it always true.");
            return null;
        }

        return binary.Operator switch
        {
            TokenKind.And or TokenKind.Or or TokenKind.Xor => _conditions.Truth(node, value),
            TokenKind.Is when isLeft && value.IsBoolean => new Value(value.Origin, Shape.PartialTest),
            TokenKind.Format or TokenKind.Join => value.As(Shape.Description),
            TokenKind.Plus when other.Text() is not null => value.As(Shape.Description),
            TokenKind.Plus when other is ArrayExpressionAst => value with { IsSeveral = true },
            TokenKind.As when other is TypeExpressionAst type && type.TypeName.Name.Is("string") => Conversions.ToText(
                value
            ),
            _ when written == "??" => value with { MayBeMissing = false },
            _ when OutcomeTest.Operators.Contains(binary.Comparison()) => _comparisons.Compare(
                node,
                value,
                written[1..],
                other,
                isLeft
            ),
            _ => null,
        };
    }

    private Value? CallMethod(InvokeMemberExpressionAst method, Value value)
    {
        var name = method.Member.Text();
        var argument = method.Arguments?.FirstOrDefault();
        if (name.Is("Where", "ForEach"))
        {
            _flow.AddAsCurrentItem(argument, value);
        }

        if (name.Is("Equals", "Contains") && argument is not null)
        {
            return _comparisons.Compare(method.Expression, value, "contains", argument, isLeft: false);
        }

        return name.Is("ToString", "Trim", "ToLower", "ToUpper") ? Conversions.ToText(value) : null;
    }
}
