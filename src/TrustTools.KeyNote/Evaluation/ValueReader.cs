using TrustTools.KeyNote.Model;
using TrustTools.KeyNote.Patterns;
using TrustTools.Limits;

namespace TrustTools.KeyNote.Evaluation;

/// <summary>A string in a test.</summary>
/// <param name="Attribute">The request's attribute that it is the value of; null for the policy's own text.</param>
internal readonly record struct Operand(string Text, string? Attribute);

/// <summary>
/// Compares, matches and converts the request's values. It notes each place where a value could be read another way,
/// and reads it that way only when the query asks for that reading.
/// </summary>
internal readonly struct ValueReader(AttributeScope attributes, WorkBudget budget)
{
    private const int ParsingCost = 50;

    public int Compare(Operand left, Operand right, bool isEquality)
    {
        var exact = Math.Sign(string.CompareOrdinal(left.Text, right.Text));
        var attribute = left.Attribute ?? right.Attribute;
        if (exact == 0 || attribute is null)
        {
            return exact;
        }

        if (isEquality && ValueForms.AreSameTruth(left.Text, right.Text))
        {
            return Prefers(Reading.Values, attribute, "is compared with another spelling of its Boolean") ? 0 : exact;
        }

        var meant = CompareNumbers(left, right) ?? ValueForms.CompareDates(left.Text, right.Text) ?? exact;
        var differs = isEquality ? meant == 0 : meant != exact;
        return differs && Prefers(Reading.Values, attribute, "is a number or date that is compared as text")
            ? meant
            : exact;
    }

    /// <summary>The text to match in place of a subject that did not match; null when there is none.</summary>
    public string? Respell(Operand subject, string pattern, PosixRegex regex)
    {
        // Only true and false are respelt, and only into a word that the pattern names.
        if (subject.Attribute is null || !bool.TryParse(subject.Text, out var truth))
        {
            return null;
        }

        foreach (var spelling in ValueForms.Spellings(truth))
        {
            if (pattern.Contains(spelling, StringComparison.Ordinal) && regex.IsMatch(spelling, budget))
            {
                const string Slip = "is matched against another spelling of its Boolean";
                return Prefers(Reading.Values, subject.Attribute, Slip) ? spelling : null;
            }
        }

        return null;
    }

    /// <param name="exact">What KeyNote makes of the text; null when that is 0 for want of a number.</param>
    /// <param name="isBounded">Whether the number is tested against a bound, which a lost fraction can cross.</param>
    public double Convert(Operand operand, ValueKind kind, double? exact, bool isBounded)
    {
        var (text, attribute) = operand;
        var isExact = exact is not null && (kind == ValueKind.Float || !text.Contains('.'));
        if (attribute is null || text.Length == 0 || isExact)
        {
            return exact ?? 0;
        }

        budget.Spend(ParsingCost);
        var withComma = attributes.IsNumber(attribute) ? null : WrittenNumber.WithDecimalComma(text);
        var withPoint = WrittenNumber.WithDecimalPoint(text);
        var keepsFraction = kind == ValueKind.Float || isBounded;
        var slip = exact is null ? "is not written as a KeyNote number, and reads as 0" : "loses its fraction to @";
        var number = exact ?? 0;
        if (Differing(withPoint, number, keepsFraction) is { } first && Prefers(Reading.Values, attribute, slip))
        {
            number = first;
        }

        slip = exact is null ? slip : "may have a point between its thousands, where @ stops reading";
        if (Differing(withComma, number, keepsFraction) is { } second && Prefers(Reading.DecimalComma, attribute, slip))
        {
            number = second;
        }

        return number;
    }

    private static double? Differing(double? written, double number, bool keepsFraction)
    {
        var meant = written is null || keepsFraction ? written : Math.Floor(written.Value);
        return meant == number ? null : meant;
    }

    // Text such as "1.10" may be a version, so only a value that was given as a number is compared as one.
    private int? CompareNumbers(Operand left, Operand right)
    {
        if (!StartsAsNumber(left.Text) || !StartsAsNumber(right.Text))
        {
            return null;
        }

        var isNumber = attributes.IsNumber(left.Attribute) || attributes.IsNumber(right.Attribute);
        return isNumber ? ValueForms.CompareNumbers(left.Text, right.Text) : null;
    }

    private static bool StartsAsNumber(string text) => text is [(>= '0' and <= '9') or '-' or '+' or '.', ..];

    private bool Prefers(Reading reading, string attribute, string slip) =>
        attributes.Prefers(reading, $"the attribute {AttributeScope.Describe(attribute)} {slip}");
}
