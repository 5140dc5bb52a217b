namespace TrustTools.Biscuit.Datalog;

/// <summary>Numbered as on the wire.</summary>
internal enum UnaryKind
{
    Negate,
    Parentheses,
    Length,
    TypeOf,
    Extern,
}

/// <summary>Numbered as on the wire.</summary>
internal enum BinaryKind
{
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
    StrictEqual,
    Contains,
    StartsWith,
    EndsWith,
    Matches,
    Add,
    Subtract,
    Multiply,
    Divide,
    EagerAnd,
    EagerOr,
    Intersection,
    Union,
    BitwiseAnd,
    BitwiseOr,
    BitwiseXor,
    StrictNotEqual,
    Equal,
    NotEqual,
    And,
    Or,
    All,
    Any,
    Get,
    Extern,
    TryOr,
}

internal abstract record Op;

internal sealed record ValueOp(Term Term) : Op;

internal sealed record UnaryOp(UnaryKind Kind, string? Function = null) : Op;

internal sealed record BinaryOp(BinaryKind Kind, string? Function = null) : Op
{
    /// <summary>
    /// How many parameters the closure on the right takes, or null when the right operand is a value.
    /// </summary>
    public int? RightClosureArity =>
        Kind switch
        {
            BinaryKind.And or BinaryKind.Or => 0,
            BinaryKind.All or BinaryKind.Any => 1,
            _ => null,
        };
}

internal sealed record ClosureOp(VariableTerm? Parameter, Expression Body) : Op;

/// <summary>
/// Operations in postfix order, as on the wire. Unlike a tree, a long chain needs no recursion to run or print;
/// only closures nest.
/// </summary>
internal sealed class Expression
{
    public Expression(Op[] ops)
    {
        Ops = ops;
        foreach (var op in ops)
        {
            if (op is ClosureOp closure)
            {
                ClosureDepth = Math.Max(ClosureDepth, closure.Body.ClosureDepth + 1);
            }
        }
    }

    public Op[] Ops { get; }

    public int ClosureDepth { get; }

    /// <summary>Every operation, those inside closures included.</summary>
    public IEnumerable<Op> AllOps()
    {
        if (ClosureDepth == 0)
        {
            return Ops;
        }

        return Ops.SelectMany(op => op is ClosureOp closure ? closure.Body.AllOps().Prepend(op) : [op]);
    }

    /// <summary>The variables that no closure inside the expression binds.</summary>
    public IEnumerable<VariableTerm> FreeVariables() =>
        Ops.SelectMany(op =>
                op switch
                {
                    ValueOp { Term: VariableTerm variable } => [variable],
                    ClosureOp closure => closure
                        .Body.FreeVariables()
                        .Where(variable => !variable.Equals(closure.Parameter)),
                    _ => [],
                }
            )
            .Distinct();

    /// <summary>Whether the operations leave one value, with closures exactly where an operator takes one.</summary>
    public bool IsWellFormed()
    {
        // Each entry is a closure's arity, or null for a value.
        var stack = new Stack<int?>();
        foreach (var op in Ops)
        {
            var operandsFit = op switch
            {
                UnaryOp => Take(null),
                BinaryOp binary => Take(binary.RightClosureArity) && Take(binary.Kind == BinaryKind.TryOr ? 0 : null),
                _ => true,
            };
            if (!operandsFit)
            {
                return false;
            }

            int? arity = op switch
            {
                ClosureOp { Parameter: null } => 0,
                ClosureOp => 1,
                _ => null,
            };
            stack.Push(arity);
        }

        return Take(null) && stack.Count == 0;

        bool Take(int? expected) => stack.TryPop(out var found) && found == expected;
    }
}
