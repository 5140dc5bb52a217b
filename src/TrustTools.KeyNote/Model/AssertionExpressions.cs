namespace TrustTools.KeyNote.Model;

/// <summary>Walks the expressions of an assertion.</summary>
internal static class AssertionExpressions
{
    /// <summary>The literals and attribute names of its Authorizer, Licensees and Conditions fields.</summary>
    public static IEnumerable<Expression> Leaves(this Assertion assertion)
    {
        var licensees = (assertion.Licensees?.Mentions ?? []).Select(mention => mention.Name);
        return licensees.Prepend(assertion.Authorizer).Concat(Roots(assertion.Conditions)).SelectMany(Leaves);
    }

    private static IEnumerable<Expression> Roots(Clause[]? clauses) =>
        (clauses ?? []).SelectMany(clause =>
            new[] { clause.Test, clause.Value }.OfType<Expression>().Concat(Roots(clause.Inner))
        );

    private static IEnumerable<Expression> Leaves(Expression expression) =>
        expression switch
        {
            Prefixed prefixed => Leaves(prefixed.Operand),
            Comparison comparison => Leaves(comparison.Left).Concat(Leaves(comparison.Right)),
            Chain chain => chain.Operands.SelectMany(Leaves),
            _ => [expression],
        };
}
