using TrustTools.Decisions;
using TrustTools.KeyNote.Model;

namespace TrustTools.KeyNote.Evaluation;

/// <summary>The value of a Conditions field, with the clauses that gave it, outermost first.</summary>
internal readonly record struct ConditionsResult(int Value, Clause[] Clauses);

/// <param name="observations">Hears of each test, when coverage is being measured.</param>
internal readonly struct ConditionsEvaluator(
    ExpressionEvaluator expressions,
    AttributeScope attributes,
    List<Observation>? observations = null
)
{
    private static readonly ConditionsResult Nothing = new(0, []);

    public ConditionsResult Evaluate(Clause[]? clauses) =>
        clauses is null ? new ConditionsResult(attributes.Query.Highest, []) : Best(clauses, null);

    /// <summary>The value of a clause without inner clauses, once its test has held.</summary>
    public int ValueOf(Clause clause) =>
        clause.Value is null ? attributes.Query.Highest : attributes.RankOf(expressions.Text(clause.Value));

    // Each inner clause starts from its parent's groups.
    private ConditionsResult Best(Clause[] clauses, RegexMatch? inherited)
    {
        var best = Nothing;
        for (var i = 0; i < clauses.Length && best.Value < attributes.Query.Highest; i++)
        {
            var clause = clauses[i];
            expressions.Match = inherited;
            var holds = expressions.Holds(clause.Test);
            observations?.Add(
                new Observation(
                    clause.Span,
                    holds,
                    CanFail: !clause.Test.Span.Text.Equals("true", StringComparison.OrdinalIgnoreCase)
                )
            );
            if (!holds)
            {
                continue;
            }

            var result = clause.Inner is null
                ? new ConditionsResult(ValueOf(clause), [])
                : Best(clause.Inner, expressions.Match);
            if (result.Value > best.Value)
            {
                // A lone clause is its own path, which spares an array.
                var isAlone = result.Clauses.Length == 0 && clauses.Length == 1;
                best = new ConditionsResult(result.Value, isAlone ? clauses : [clause, .. result.Clauses]);
            }
        }

        return best;
    }
}
