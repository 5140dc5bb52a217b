using TrustTools.Text;

namespace TrustTools.KeyNote.Model;

internal enum ValueKind
{
    Test,
    String,
    Integer,
    Float,
}

internal enum Operator
{
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
    Matches,
    Add,
    Subtract,
    Concatenate,
    Multiply,
    Divide,
    Remainder,
    Power,
    Not,
    Negate,
    Convert,
    Dereference,
}

/// <summary>A type-checked expression of the Conditions, Licensees or Authorizer field.</summary>
internal abstract record Expression(ValueKind Kind, SourceSpan Span);

internal sealed record TruthLiteral(bool Value, SourceSpan Span) : Expression(ValueKind.Test, Span);

internal sealed record StringLiteral(string Bytes, SourceSpan Span) : Expression(ValueKind.String, Span);

/// <summary>
/// A double holds every 32-bit integer exactly, and lets a literal out of that range fail at run time.
/// </summary>
internal sealed record NumberLiteral(ValueKind Kind, double Value, SourceSpan Span) : Expression(Kind, Span);

internal sealed record AttributeReference(string Name, SourceSpan Span) : Expression(ValueKind.String, Span);

internal sealed record Prefixed(ValueKind Kind, Operator Operator, Expression Operand, SourceSpan Span)
    : Expression(Kind, Span);

internal sealed record Comparison(Expression Left, Operator Operator, Expression Right, SourceSpan Span)
    : Expression(ValueKind.Test, Span);

/// <summary>
/// Operands of one precedence, applied left to right. It is flat, so that a long chain needs no recursion.
/// </summary>
internal sealed record Chain(Expression[] Operands, Operator[] Operators, SourceSpan Span)
    : Expression(Operands[0].Kind, Span);

/// <summary>A test with a value, with inner clauses, or with neither, which gives the highest value.</summary>
internal sealed record Clause(Expression Test, Expression? Value, Clause[]? Inner, SourceSpan Span);
