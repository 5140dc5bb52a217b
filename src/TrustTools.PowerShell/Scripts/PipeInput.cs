using System.Management.Automation.Language;

namespace TrustTools.PowerShell.Scripts;

/// <summary>How many items a pipe brings to a command, as far as the script shows.</summary>
internal static class PipeInput
{
    public static bool MayBeEmpty(Script script, Call call) =>
        call.Input is not null && !script.Variables.Resolve(call.Input).Elements().Any(IsOneItem);

    public static bool IsSeveral(Script script, Call call)
    {
        var earlier = (call.Node.Parent as PipelineAst)?.PipelineElements.TakeWhile(element => element != call.Node);
        return earlier is not null && IsSeveral(script, [.. earlier], followVariable: true);
    }

    public static bool KeepsOne(Call call) =>
        (call.Argument("First") ?? call.Argument("Last") ?? call.Argument("TotalCount"))
            is ConstantExpressionAst { Value: 1 };

    private static bool IsSeveral(Script script, List<Ast> elements, bool followVariable)
    {
        script.Budget.Spend(elements.Count);
        if (elements.Count == 0 || elements.Select(script.CallAt).OfType<Call>().Any(KeepsOne))
        {
            return false;
        }

        var source = elements[0].Bare();
        var call = script.CallAt(source);
        if (call is not null)
        {
            return call.Name.Is("Get-Content", "Import-Csv", "Get-ChildItem") && !call.Has("Raw") && !KeepsOne(call);
        }

        if (source is VariableExpressionAst variable)
        {
            var assigned = script.Variables.Resolve(variable);
            if (assigned == variable || !followVariable)
            {
                return IsDeclaredAsList(script, variable) || IsPlural(variable.Name());
            }

            var isUnknown = assigned is not (ConstantExpressionAst or HashtableAst);
            List<Ast> parts = assigned is PipelineAst pipeline ? [.. pipeline.PipelineElements] : [assigned];
            return IsSeveral(script, parts, followVariable: false) || (isUnknown && IsPlural(variable.Name()));
        }

        return source.Elements().Count() > 1
            || source is BinaryExpressionAst { Operator: TokenKind.DotDot or TokenKind.Isplit };
    }

    private static bool IsDeclaredAsList(Script script, VariableExpressionAst variable) =>
        script
            .Variables.Writers(variable)
            .Select(Variables.Setter)
            .OfType<ParameterAst>()
            .Any(parameter => parameter.Attributes.Any(type => type.TypeName.IsArray));

    // "tokens" is a plural, and "access", "status", "alias" and "bytes" name one thing.
    private static bool IsPlural(string name) =>
        name.ToUpperInvariant() is [.., not ('S' or 'U' or 'A' or 'I'), 'S']
        && !name.EndsWith("bytes", StringComparison.OrdinalIgnoreCase);

    private static bool IsOneItem(Ast node) =>
        node is ConstantExpressionAst or ExpandableStringExpressionAst or HashtableAst;
}
