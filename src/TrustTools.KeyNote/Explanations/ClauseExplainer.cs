using TrustTools.KeyNote.Evaluation;
using TrustTools.KeyNote.Model;
using TrustTools.Limits;
using TrustTools.Text;

namespace TrustTools.KeyNote.Explanations;

/// <summary>A test that did not hold, worded to follow "needs", and how many tests before it did.</summary>
internal sealed record FailedTest(string Need, int Progress, SourceSpan Span);

/// <summary>Finds the test that kept one assertion's conditions below the minimum.</summary>
internal sealed class ClauseExplainer(Assertion assertion, AttributeScope attributes, WorkBudget budget)
{
    private const int NameLengthShown = 40;
    private const int ValueLengthShown = 80;
    private const int ValuesShown = 3;

    private readonly ExpressionEvaluator _expressions = new(assertion, attributes, budget, mayLookUp: true);

    /// <summary>
    /// The failure that came nearest among the clauses that offer enough; null when none offers enough.
    /// </summary>
    public FailedTest? Explain() => Explain(assertion.Conditions ?? [], null, 0);

    private static IEnumerable<Expression> Conjuncts(Expression test) =>
        test is Chain { Operators: [Operator.And, ..] } chain ? chain.Operands.SelectMany(Conjuncts) : [test];

    private FailedTest? Explain(Clause[] clauses, RegexMatch? inherited, int progress) =>
        clauses
            .Where(MayOfferEnough)
            .Select(clause => Explain(clause, inherited, progress))
            .MaxBy(failure => failure?.Progress ?? -1, Comparer<int>.Default);

    private FailedTest? Explain(Clause clause, RegexMatch? inherited, int progress)
    {
        _expressions.Match = inherited;
        foreach (var conjunct in Conjuncts(clause.Test))
        {
            var read = new Dictionary<string, string>();
            _expressions.OnAttribute = (name, value) => read.TryAdd(name, value);
            if (!_expressions.Holds(conjunct))
            {
                var values = read.Take(ValuesShown)
                    .Select(entry => Describe(entry.Key, entry.Value, conjunct))
                    .ToArray();
                var evidence =
                    (values.Length == 0 ? "which is false" : $"but {Display.List(values)}")
                    + (_expressions.Error is { } error ? $" ({error})" : "");
                return new FailedTest(
                    $"`{Display.Shorten(Assertion.Quote(conjunct.Span))}`, {evidence}",
                    progress,
                    conjunct.Span
                );
            }

            progress++;
        }

        return clause.Inner is null ? null : Explain(clause.Inner, _expressions.Match, progress);
    }

    private bool MayOfferEnough(Clause clause)
    {
        budget.Spend();
        return clause.Inner?.Any(MayOfferEnough)
            ?? (
                clause.Value is not StringLiteral literal
                || attributes.RankOf(literal.Bytes) >= attributes.Query.Minimum
            );
    }

    private string Describe(string name, string value, Expression test)
    {
        var shownName = Display.Shorten(name, NameLengthShown);
        if (value.Length == 0)
        {
            var hint = attributes.Query.OtherSpelling(name) is { } given
                ? $" (names are case-sensitive, and the request has {given})"
                : "";
            return $"{shownName} is empty or not set{hint}";
        }

        // Groups may hold a part of a secret requester, without the prefix by which it would be known.
        var isGroup = name is ['_', >= '1' and <= '9', ..];
        if (Passphrases.AppearIn(test.Span.Text) || (isGroup && attributes.Query.Requesters.Any(Passphrases.AppearIn)))
        {
            return $"{shownName} is \"***\"";
        }

        var shownValue = Display.Shorten(Passphrases.MaskValue(ByteText.ToText(value)), ValueLengthShown);
        return $"{shownName} is \"{shownValue}\"";
    }
}
