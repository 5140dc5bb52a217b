namespace TrustTools.KeyNote.Model;

/// <summary>Walks the expressions of an assertion.</summary>
internal static class AssertionExpressions
{
    /// <summary>The whole expressions of its Authorizer, Licensees and Conditions fields.</summary>
    public static IEnumerable<Expression> Roots(this Assertion assertion)
    {
        var licensees = (assertion.Licensees?.Mentions ?? []).Select(mention => mention.Name);
        return licensees.Prepend(assertion.Authorizer).Concat(Roots(assertion.Conditions));
    }

    /// <summary>Those expressions and all their parts.</summary>
    public static IEnumerable<Expression> Expressions(this Assertion assertion) =>
        assertion.Roots().SelectMany(WithParts);

    /// <summary>The literals and attribute names among them.</summary>
    public static IEnumerable<Expression> Leaves(this Assertion assertion) =>
        assertion.Expressions().Where(expression => expression.Operands().Length == 0);

    public static Expression[] Operands(this Expression expression) =>
        expression switch
        {
            Prefixed prefixed => [prefixed.Operand],
            Comparison comparison => [comparison.Left, comparison.Right],
            Chain chain => chain.Operands,
            _ => [],
        };

    private static IEnumerable<Expression> Roots(Clause[]? clauses) =>
        (clauses ?? []).SelectMany(clause =>
            new[] { clause.Test, clause.Value }.OfType<Expression>().Concat(Roots(clause.Inner))
        );

    private static IEnumerable<Expression> WithParts(Expression expression) =>
        expression.Operands().SelectMany(WithParts).Prepend(expression);
}
