using System.Globalization;
using TrustTools.Analysis;
using TrustTools.Declarations;
using TrustTools.KeyNote.Declarations;
using TrustTools.KeyNote.Evaluation;
using TrustTools.KeyNote.Model;
using TrustTools.KeyNote.Patterns;
using TrustTools.Limits;

namespace TrustTools.KeyNote.Analysis;

/// <summary>Checks one use of an attribute against its entry. It quotes no value that the assertion has.</summary>
internal sealed class UseCheck(AttributeUse use, DeclaredName declared, WorkBudget budget)
{
    private DeclaredType Type => declared.Terms[0];

    private string Name => AttributeScope.Describe(ByteText.From(declared.Name));

    private string Admitted => DeclaredValues.Expectation(Type);

    private bool IsOptional => declared.Occurrence == Occurrence.AtMostOne;

    /// <summary>Null when the use fits.</summary>
    public TrustFinding? Run()
    {
        budget.Spend(1 + (Type.Values?.Count ?? 0));
        if (use.ReadAs != ValueKind.String)
        {
            return CheckConversion() ?? CheckListedNumbers();
        }

        return use.Comparison switch
        {
            null => null,

            // These ask whether the attribute is set.
            { Value: "", Operator: not Operator.Equal } => null,
            { Value: "" } when IsOptional => null,
            { Operator: Operator.Matches } match => CheckPattern(match),
            { IsEquality: true } equality => CheckEquality(equality),
            var ordering => CheckOrdering(ordering),
        };
    }

    private static bool Holds(double left, Operator op, double right) =>
        op switch
        {
            Operator.Less => left < right,
            Operator.Greater => left > right,
            Operator.LessOrEqual => left <= right,
            Operator.GreaterOrEqual => left >= right,
            _ => left == right,
        };

    private static string Verdict(FixedComparison comparison) =>
        comparison.Operator == Operator.NotEqual ? "always holds" : "can never hold";

    private TrustFinding? CheckConversion()
    {
        var listsOnlyNumbers =
            Type.Values is not null && PossibleTexts().All(text => text == "" || ToNumber(text) is not null);
        var mark = use.ReadAs == ValueKind.Integer ? '@' : '&';
        return Type.Kind switch
        {
            DeclaredKind.Date when use.ReadAs == ValueKind.Integer => Mismatch(
                $"{Name} is a date, whose digits are too many for @, so this test always fails with an error",
                $"Compare it as text, as in {Name} < \"20300131080000\"."
            ),
            DeclaredKind.Bool => Mismatch(
                $"{Name} is true or false, and {mark} reads both as 0",
                $"Write {Name} == \"true\"."
            ),
            DeclaredKind.String or DeclaredKind.Bytes when !listsOnlyNumbers => Mismatch(
                $"{Name} is {Admitted}, and {mark} reads text that is not a number as 0",
                $"Declare {Name}({(use.ReadAs == ValueKind.Integer ? "integer" : "float")}), or compare it as text."
            ),
            _ => null,
        };
    }

    private TrustFinding? CheckListedNumbers()
    {
        if (Type.Values is null || use.Comparison is not { Value: double bound } comparison)
        {
            return null;
        }

        if (PossibleTexts().Any(text => Holds(ToNumber(text) ?? 0, comparison.Operator, bound)))
        {
            return null;
        }

        return comparison.IsEquality
            ? Unlisted(comparison)
            : Mismatch(
                $"{Name} is {Admitted}, so this comparison can never hold",
                "Correct the bound, or add a value within it to the list."
            );
    }

    private TrustFinding? CheckPattern(FixedComparison match)
    {
        if (Type.Values is null)
        {
            return null;
        }

        var regex = PosixRegex.Compile((string)match.Value, budget);
        return regex.Error is not null || PossibleTexts().Any(text => regex.IsMatch(text, budget))
            ? null
            : AnalyzerRules.KeyNoteUnlistedValue.At(
                match.ValueSpan,
                $"{Name} is {Admitted}, and this pattern matches none of those",
                "Correct the pattern, or add a value that it matches to the list."
            );
    }

    private TrustFinding? CheckEquality(FixedComparison equality)
    {
        var text = (string)equality.Value;
        if (DeclaredValues.Convert(Type, new AttributeValue(text))?.Bytes == text)
        {
            return null;
        }

        if (Type.Values is not null)
        {
            return Unlisted(equality);
        }

        var fix = Type.Kind switch
        {
            _ when text.Length == 0 => $"Declare {declared}? if it may be left out, or remove the comparison.",
            DeclaredKind.Integer => $"Compare it as a number, as in @{Name} == 5, or declare {Name}(string).",
            DeclaredKind.Float => $"Compare it as a number, as in &{Name} < 12.5, or declare {Name}(string).",
            DeclaredKind.Date => "Write the date in UTC as yyyyMMddHHmmss, as in \"20300131080000\".",
            DeclaredKind.Bool => "Write \"true\" or \"false\", in lower case.",
            _ => $"Write the bytes in hexadecimal, or declare {Name}(string).",
        };
        return Mismatch($"{Name} is {Admitted} and never has this text, so this comparison {Verdict(equality)}", fix);
    }

    private TrustFinding? CheckOrdering(FixedComparison ordering) =>
        Type.Kind switch
        {
            DeclaredKind.Integer or DeclaredKind.Float => Mismatch(
                $"{Name} is a number but is compared as text, where \"9\" is more than \"10\"",
                Type.Kind == DeclaredKind.Integer
                    ? $"Write @{Name}, and the bound without quotes."
                    : $"Write &{Name}, and the bound as a float without quotes, such as 10.0."
            ),
            DeclaredKind.Date when !((string)ordering.Value).All(char.IsAsciiDigit) => Mismatch(
                $"{Name} is a date, which conditions see as digits, but is compared with other text",
                "Write the date in UTC as yyyyMMddHHmmss, as in \"20300131080000\"."
            ),
            _ => null,
        };

    /// <summary>The bytes of each listed value, and the empty text if it may be left out.</summary>
    private IEnumerable<string> PossibleTexts()
    {
        var listed = Type.Values!.Select(value =>
            ByteText.From(Convert.ToString(value, CultureInfo.InvariantCulture)!)
        );
        return IsOptional ? listed.Append("") : listed;
    }

    private double? ToNumber(string text) => Arithmetic.TryConvert(use.ReadAs, text);

    private TrustFinding Mismatch(string message, string fix) =>
        AnalyzerRules.KeyNoteTypeMismatch.At(use.Span, message, fix);

    private TrustFinding Unlisted(FixedComparison comparison) =>
        AnalyzerRules.KeyNoteUnlistedValue.At(
            comparison.ValueSpan,
            $"{Name} is {Admitted}, so this comparison with another value {Verdict(comparison)}",
            $"Write {Admitted}, or add the value to the list."
        );
}
