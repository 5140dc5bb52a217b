using TrustTools.Qcm.Model;
using TrustTools.Text;

namespace TrustTools.Qcm.Syntax;

/// <summary>
/// The discipline that makes missing information safe: a set may only shrink, or only grow, as information is lost.
/// </summary>
internal static class Polarity
{
    private const int QuotedLength = 60;

    public static TrustSyntaxException Error(SourceSpan span, string problem, string? hint = null) =>
        new("QcmPolarity", span, problem, hint) { Cause = SyntaxCause.Polarity };

    public static void Require(Closed expression, bool isNegative, string what)
    {
        if (FindWrong(expression.Body, isNegative, new bool[expression.SlotCount]) is not { } wrong)
        {
            return;
        }

        var span = wrong.Occurrence.Span;
        throw Error(
            span,
            $"{Display.Shorten(span.Text, QuotedLength)} is {Word(!wrong.NeedsNegative)}, "
                + $"but in {what} this place needs a {Word(wrong.NeedsNegative)} set",
            "What follows 'notin' or 'except' has the opposite sign to its surroundings. "
                + "An unmarked name is positive; mark a revocation set as in CRL-."
        );
    }

    /// <summary>Whether a query is negative. One that fits both signs counts as positive.</summary>
    public static bool Infer(Closed query)
    {
        var asPositive = FindWrong(query.Body, false, new bool[query.SlotCount]);
        var asNegative = FindWrong(query.Body, true, new bool[query.SlotCount]);

        // When neither fits, the sign that held for longer is the one that was meant.
        var isNegative =
            asPositive is not null
            && (asNegative is null || asNegative.Value.Occurrence.Span.Start > asPositive.Value.Occurrence.Span.Start);
        Require(query, isNegative, "this query");
        return isNegative;
    }

    private static string Word(bool isNegative) => isNegative ? "negative" : "positive";

    // Operands that must be comparable are not looked at: they can hold no set, so no name can sway them.
    private static (Expression Occurrence, bool NeedsNegative)? FindWrong(
        Expression expression,
        bool isNegative,
        bool[] variables
    )
    {
        IEnumerable<(Expression Part, bool IsNegative)> parts;
        switch (expression)
        {
            case Variable variable:
                return variables[variable.Slot] == isNegative ? null : (expression, isNegative);
            case NameReference reference:
                return reference.Name.IsNegative == isNegative ? null : (expression, isNegative);
            case SetChain chain:
                parts = chain.Parts.Select(part => (part.Operand, isNegative != part.Subtracts));
                break;
            case Comprehension comprehension:
                var generators = comprehension.Qualifiers.OfType<Generator>();
                foreach (var variable in generators.SelectMany(generator => generator.Pattern))
                {
                    variables[variable.Slot] = isNegative;
                }

                parts = comprehension
                    .Qualifiers.Where(qualifier => qualifier is Generator or Guard { Kind: GuardKind.NotIn })
                    .Select(qualifier =>
                        qualifier is Guard guard
                            ? (guard.Right, !isNegative)
                            : (((Generator)qualifier).Source, isNegative)
                    )
                    .Append((comprehension.Head, isNegative));
                break;
            default:
                parts = expression
                    .Children.Take(expression is Compound { Form: Form.At } ? 1 : int.MaxValue)
                    .Select(part => (part, isNegative));
                break;
        }

        return parts
            .Select(part => FindWrong(part.Part, part.IsNegative, variables))
            .FirstOrDefault(wrong => wrong is not null);
    }
}
