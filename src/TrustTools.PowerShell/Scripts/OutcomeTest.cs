using System.Management.Automation;
using System.Management.Automation.Language;
using System.Text.RegularExpressions;

namespace TrustTools.PowerShell.Scripts;

/// <summary>Works out which refusals a comparison of <c>Outcome</c> or <c>Answer</c> tells from an allow.</summary>
internal static class OutcomeTest
{
    public static readonly string[] Operators =
    [
        "eq",
        "ne",
        "in",
        "notin",
        "contains",
        "notcontains",
        "like",
        "notlike",
        "match",
        "notmatch",
    ];

    public static readonly Refusals[] EachRefusal =
    [
        Refusals.Denied,
        Refusals.Revoked,
        Refusals.Invalid,
        Refusals.Error,
    ];

    private const int MaxPatternLength = 200;

    public static bool IsNegative(string comparison) => comparison is "ne" or ['n', 'o', 't', ..];

    /// <summary>The result of the comparison, or null when the script does not spell out the other operand.</summary>
    public static Value? Compare(Value value, string comparison, Ast operand, bool matchCase)
    {
        var texts = operand.Elements().Select(Literal).ToList();
        if (texts.Contains(null))
        {
            return null;
        }

        bool Holds(Refusals refusal) =>
            texts.Exists(text => Matches(TextOf(value.Shape, refusal), comparison, text!, matchCase))
            != IsNegative(comparison);

        var forAllow = Holds(Refusals.None);
        var caught = Union(EachRefusal.Where(refusal => Holds(refusal) != forAllow));
        var shape = caught == Refusals.All ? Shape.Boolean : Shape.PartialTest;
        return new Value(value.Origin, shape) { Caught = caught, IsNegated = !forAllow };
    }

    public static Refusals Union(IEnumerable<Refusals> refusals) =>
        refusals.Aggregate(Refusals.None, (all, refusal) => all | refusal);

    /// <param name="refusal">None for an allow.</param>
    public static string TextOf(Shape shape, Refusals refusal) =>
        (shape, refusal) switch
        {
            (Shape.Answer, Refusals.None) => "True",
            (Shape.Answer, Refusals.Denied) => "False",
            (Shape.Answer, _) => "Unknown",
            (_, Refusals.None) => "Allowed",
            _ => refusal.ToString(),
        };

    public static bool Matches(string actual, string comparison, string text, bool matchCase)
    {
        var isPattern = text.Length <= MaxPatternLength;
        try
        {
            if (isPattern && comparison is "like" or "notlike")
            {
                var wildcardOptions = matchCase ? WildcardOptions.None : WildcardOptions.IgnoreCase;
                return new WildcardPattern(text, wildcardOptions | WildcardOptions.CultureInvariant).IsMatch(actual);
            }

            if (isPattern && comparison is "match" or "notmatch")
            {
                var options = RegexOptions.NonBacktracking | RegexOptions.CultureInvariant;
                return Regex.IsMatch(actual, text, matchCase ? options : options | RegexOptions.IgnoreCase);
            }
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException or WildcardPatternException)
        {
            return false;
        }

        return actual.Equals(text, matchCase ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);
    }

    private static string? Literal(Ast node) =>
        node.IsVariable("true", "false", "null") ? ((VariableExpressionAst)node).Name() : node.Text();
}
