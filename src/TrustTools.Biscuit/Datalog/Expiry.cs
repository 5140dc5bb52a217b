namespace TrustTools.Biscuit.Datalog;

/// <summary>The conventional check that makes a token expire: <c>check if time($t), $t &lt;= date</c>.</summary>
internal static class Expiry
{
    public static Check CheckFor(DateTimeOffset lastMoment, Scope[] scopes)
    {
        var time = new VariableTerm("time");
        var comparison = new Expression([
            new ValueOp(time),
            new ValueOp(DateTerm.From(lastMoment)),
            new BinaryOp(BinaryKind.LessOrEqual),
        ]);
        return new Check(CheckKind.If, [new Query([new Predicate("time", [time])], [comparison], scopes)]);
    }

    /// <summary>The date that an expression compares the query's time variable with, and whether it is an upper bound.</summary>
    public static (DateTerm Date, bool IsDeadline, VariableTerm Clock)? FindBound(Query query, Expression expression)
    {
        if (
            expression.Ops
            is not [ValueOp left, ValueOp right, BinaryOp { Kind: <= BinaryKind.GreaterOrEqual } comparison]
        )
        {
            return null;
        }

        var leftIsSmaller = comparison.Kind is BinaryKind.Less or BinaryKind.LessOrEqual;
        return (left.Term, right.Term) switch
        {
            (VariableTerm clock, DateTerm date) when IsClock(clock) => (date, leftIsSmaller, clock),
            (DateTerm date, VariableTerm clock) when IsClock(clock) => (date, !leftIsSmaller, clock),
            _ => null,
        };

        bool IsClock(VariableTerm variable) =>
            query.Predicates.Any(predicate => predicate.IsTime && variable.Equals(predicate.Terms[0]));
    }

    public static bool StatesTime(DatalogBlock block) =>
        block.Facts.Any(fact => fact.IsTime) || block.Rules.Any(rule => rule.Head.IsTime);

    /// <summary>The moment after which a token that begins with these blocks cannot be used, if there is one.</summary>
    public static DateTimeOffset? Of(IReadOnlyList<DatalogBlock> blocks)
    {
        DateTimeOffset? earliest = null;

        // A check that can see a time fact from the token itself may pass for ever.
        foreach (
            var block in blocks is [var authority, ..] && !StatesTime(authority)
                ? blocks.Where(block => !StatesTime(block))
                : []
        )
        {
            var deadlines =
                from check in block.Checks
                where check is { Kind: not CheckKind.Reject, Queries.Length: 1 }
                let query = check.Queries[0]
                where
                    (query.Scopes.Length > 0 ? query.Scopes : block.Scopes).All(scope =>
                        scope.Kind == ScopeKind.Authority
                    )
                from expression in query.Expressions
                let bound = FindBound(query, expression)
                where bound is { IsDeadline: true }
                select (DateTimeOffset?)bound.Value.Date.Moment;
            earliest = deadlines.Append(earliest).Min();
        }

        return earliest;
    }
}
