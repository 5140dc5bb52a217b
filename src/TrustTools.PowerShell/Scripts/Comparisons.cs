using System.Management.Automation.Language;
using TrustTools.Analysis;

namespace TrustTools.PowerShell.Scripts;

/// <summary>Judges a decision, or something made from one, that is compared with another value.</summary>
internal sealed class Comparisons(Script script, Conditions conditions, GuardFindings findings)
{
    public static bool NamesRefusal(string? text) =>
        OutcomeTest.EachRefusal.Any(refusal =>
            text?.Contains(refusal.ToString(), StringComparison.OrdinalIgnoreCase) == true
        );

    /// <summary>The result, or null when there is nothing more to follow.</summary>
    /// <param name="written">The operator without its dash, such as <c>ceq</c>.</param>
    /// <param name="isLeft">Whether the value is the left operand, to whose type PowerShell converts the right.</param>
    public Value? Compare(Ast node, Value value, string written, Ast operand, bool isLeft)
    {
        var comparison = Syntax.Comparison(written);
        var isNegative = OutcomeTest.IsNegative(comparison);
        var other = script.Variables.Resolve(operand);
        if (value.Shape is Shape.Outcome or Shape.Answer)
        {
            var matchCase = written.Is("c" + comparison);
            return OutcomeTest.Compare(value, comparison, other, matchCase);
        }

        if (other.IsVariable("null") && value.Shape != Shape.Refusals)
        {
            // A filter that keeps only allows leaves $null for a denial, and has marked its decision as guarded.
            return new Value(value.Origin, Shape.PartialTest) { IsNegated = !isNegative };
        }

        if (value.Shape == Shape.Detail && comparison is "match" or "notmatch" or "like" or "notlike")
        {
            return new Value(value.Origin, Shape.PartialTest) { IsNegated = !isNegative };
        }

        if (other.IsVariable("true", "false") || other is ConstantExpressionAst { Value: 0 or 1 })
        {
            var isTrue = other.IsVariable("true") || other is ConstantExpressionAst { Value: 1 };
            return WithBoolean(node, value, comparison, isTrue);
        }

        var texts = other.Elements().Select(element => element.Text()).OfType<string>().ToList();
        return texts.Count > 0 ? WithText(node, value, comparison, texts, isLeft) : null;
    }

    private Value? WithBoolean(Ast node, Value value, string comparison, bool isTrue)
    {
        var flips = isTrue == OutcomeTest.IsNegative(comparison);
        var result = value with { IsNegated = value.IsNegated != flips };
        if (value.Shape == Shape.PartialTest)
        {
            return result;
        }

        if (!value.IsBoolean)
        {
            // No copy or holder equals $false, so a refusal that waits for that never comes.
            return isTrue ? null : conditions.Truth(node, value.Shape == Shape.Refusals ? value.Item : value);
        }

        if (comparison is not ("eq" or "ne"))
        {
            return result.Item.As(Shape.Boolean);
        }

        if (!isTrue && value.MayBeMissing && !value.IsSeveral)
        {
            const string Message = "An empty pipe gives no decision, and nothing is not equal to $false.";
            findings.ReportUnlessGuarded(value, ScriptRules.ScriptMissingDecision, node, Message);
            return null;
        }

        // On a list these operators are filters.
        if (value.IsSeveral || value.ExtraOutput is not null)
        {
            return result.IsNegated ? result.As(Shape.Refusals) : result.Item.As(Shape.Boolean);
        }

        return result.As(Shape.Boolean);
    }

    private Value? WithText(Ast node, Value value, string comparison, List<string> texts, bool isLeft)
    {
        var convertsText = value.IsBoolean && isLeft && comparison is "eq" or "ne";
        var meansAllow = texts.TrueForAll(text => text.Is("True", "Allowed", "Allow"));
        var isMisread = convertsText
            ? !meansAllow && texts.Exists(text => text.Length > 0)
            : texts.Exists(NamesRefusal);
        if (isMisread && (value.IsBoolean || value.Shape == Shape.Description))
        {
            var message = convertsText
                ? "PowerShell reads this text as $true, so it equals an allow and never a denial."
                : "A decision is True or False as text, so the name of an outcome never matches it.";
            if (value.IsBoolean || IsTextOfBoolean(node))
            {
                findings.Report(ScriptRules.ScriptComparedWithText, node, message);
            }

            return null;
        }

        return convertsText && meansAllow ? WithBoolean(node, value, comparison, isTrue: true) : null;
    }

    // Other descriptions, such as a table or a line of a log, can hold the name of the outcome.
    private static bool IsTextOfBoolean(Ast node) =>
        node.Bare()
            is ConvertExpressionAst
                or InvokeMemberExpressionAst
                or ExpandableStringExpressionAst { NestedExpressions: [VariableExpressionAst] };
}
