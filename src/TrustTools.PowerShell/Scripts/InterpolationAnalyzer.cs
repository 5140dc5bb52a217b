using System.Management.Automation.Language;
using System.Text.RegularExpressions;
using TrustTools.Analysis;

namespace TrustTools.PowerShell.Scripts;

/// <summary>Follows text that a script builds from values, and reports what ends up as Datalog or conditions.</summary>
internal sealed partial class InterpolationAnalyzer(Script script)
{
    private readonly ValueFlow _flow = new(script);
    private readonly List<TrustFinding> _findings = [];

    public List<TrustFinding> Analyze()
    {
        foreach (var node in script.Nodes.Where(node => Holes(node).Any(IsValue)))
        {
            _flow.Add(node, new Value(node, Shape.BuiltText));
        }

        _flow.Run(Use);
        return _findings;
    }

    /// <summary>What the node puts into text, if it is a way of building text.</summary>
    private IEnumerable<Ast> Holes(Ast node) =>
        node switch
        {
            ExpandableStringExpressionAst text when !IsOneHole(text) => text.NestedExpressions,
            BinaryExpressionAst { Operator: TokenKind.Format } format => format.Right.Elements(),
            BinaryExpressionAst { Operator: TokenKind.Ireplace or TokenKind.Creplace } replace => replace
                .Right.Elements()
                .Skip(1),
            BinaryExpressionAst { Operator: TokenKind.Plus } sum
                when sum.Parent is not BinaryExpressionAst { Operator: TokenKind.Plus } => BesideText([.. Terms(sum)]),
            BinaryExpressionAst { Operator: TokenKind.Join } join when join.Right.Text() is "" => BesideText([
                .. join.Left.Elements(),
            ]),
            UnaryExpressionAst { TokenKind: TokenKind.Join } join => BesideText([.. join.Child.Elements()]),
            InvokeMemberExpressionAst { Arguments: not null } method => MethodHoles(method),
            _ => [],
        };

    private IEnumerable<Ast> MethodHoles(InvokeMemberExpressionAst method) =>
        method.Member.Text()?.ToUpperInvariant() switch
        {
            "FORMAT" or "REPLACE" => method
                .Arguments.Skip(1)
                .TakeLast(method.Member.Text().Is("Replace") ? 1 : int.MaxValue),
            "CONCAT" => BesideText([.. method.Arguments]),
            "EXPANDSTRING" => [method],
            _ => [],
        };

    private static bool IsOneHole(ExpandableStringExpressionAst text) =>
        text.NestedExpressions is [var only] && text.Value.Trim().Length == only.Extent.Text.Length;

    private static IEnumerable<Ast> Terms(Ast node)
    {
        var rest = node;
        while (rest is BinaryExpressionAst { Operator: TokenKind.Plus } sum)
        {
            yield return sum.Right;
            rest = sum.Left;
        }

        yield return rest;
    }

    // Whole statements may be added to a list or to other statements. A piece of a statement shows a value going in.
    private List<Ast> BesideText(List<Ast> terms) =>
        terms.Select(term => script.Variables.Resolve(term).Text()).Any(IsPieceOfStatement) ? terms : [];

    private static bool IsPieceOfStatement(string? text) =>
        !string.IsNullOrWhiteSpace(text) && !WholeStatements().IsMatch(text);

    /// <summary>False for a literal, and for a variable that holds policy text of the script's own.</summary>
    private bool IsValue(Ast hole)
    {
        var inner = hole is SubExpressionAst { SubExpression.Statements: [var only] } ? only : hole;
        var assigned = script.Variables.Resolve(inner);
        var isPolicyText = assigned.Text() is not null && WholeStatements().IsMatch(assigned.Text()!);
        return inner.Bare() is not ConstantExpressionAst && !isPolicyText;
    }

    private bool Use(Ast node, Value value)
    {
        var call = script.CallTaking(node);
        if (call is not null && ModuleCommands.Has(call.Name))
        {
            var isSplat = node is VariableExpressionAst { Splatted: true } && value.Key is not null;
            var parameter = isSplat ? call.Resolve(value.Key!) : call.ParameterOf(node);
            Judge(call, parameter, isSplat ? value.Held! : value);
            return true;
        }

        if (node.Parent is PipelineAst pipeline && pipeline.PipelineElements[^1] != node)
        {
            Pipe(
                script.CallAt(pipeline.PipelineElements[pipeline.PipelineElements.IndexOf((CommandBaseAst)node) + 1])!,
                value
            );
            return true;
        }

        var keepsText = node.Parent switch
        {
            BinaryExpressionAst binary => binary.Operator is TokenKind.Plus or TokenKind.Join or TokenKind.Ireplace,
            UnaryExpressionAst unary => unary.TokenKind == TokenKind.Join,
            ExpandableStringExpressionAst text => IsOneHole(text),
            InvokeMemberExpressionAst method => method.Member.Text().Is("Trim", "TrimEnd", "TrimStart", "Join"),
            _ => false,
        };
        if (keepsText)
        {
            _flow.Add(node.Parent, value);
        }

        return keepsText;
    }

    private void Pipe(Call receiver, Value value)
    {
        if (receiver.Name.Is("Out-String", "Join-String", "Sort-Object", "Where-Object"))
        {
            _flow.Add(receiver.Node, value);
        }

        Judge(receiver, ModuleCommands.Parameters(receiver.Name).Find(formal => formal.TakesPipe)?.Name, value);
    }

    private void Judge(Call call, string? parameter, Value value)
    {
        if (value.Shape != Shape.BuiltText)
        {
            return;
        }

        var isKeyNote = call.Name.Contains("KeyNote", StringComparison.OrdinalIgnoreCase);
        var isPolicy = isKeyNote
            ? parameter.Is("Conditions")
                || (parameter.Is("Policy", "Assertion", "Text") && FillsConditions(value.Origin))
            : parameter.Is("Datalog", "Authorizer", "Block", "Rule");
        if (isPolicy)
        {
            var line = call.Node.Extent.StartLineNumber;
            var message = $"A value put into this text can rewrite the policy that -{parameter} gets at line {line}.";
            _findings.Add(script.Finding(ScriptRules.ScriptInterpolatedPolicy, value.Origin, message));
        }
    }

    // The text of a whole assertion has to name keys, so only a value in its Conditions field counts.
    private bool FillsConditions(Ast built)
    {
        var start = built.Extent.StartOffset;
        var labels = FieldLabel().Matches(built.Extent.Text);
        script.Budget.Spend(built.Extent.Text.Length);
        bool IsInConditions(int offset) =>
            labels.LastOrDefault(label => label.Index < offset)?.Value.Is("Conditions:") == true;

        if (built is BinaryExpressionAst { Operator: TokenKind.Format })
        {
            return Placeholder().Matches(built.Extent.Text).Any(placeholder => IsInConditions(placeholder.Index));
        }

        return Holes(built).Where(IsValue).Any(hole => IsInConditions(hole.Extent.StartOffset - start));
    }

    [GeneratedRegex(@"\A\s*[\w@/#][\s\S]*;\s*\z", RegexOptions.NonBacktracking)]
    private static partial Regex WholeStatements();

    [GeneratedRegex(
        "(Conditions|Authorizer|Licensees|Comment|Local-Constants|Signature):",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex FieldLabel();

    [GeneratedRegex(@"\{[0-9]")]
    private static partial Regex Placeholder();
}
