using TrustTools.Text;

namespace TrustTools.Qcm.Model;

internal readonly record struct SetName(string Text, bool IsNegative)
{
    public static readonly SetName Compromised = new("Compromised", true);
    public static readonly SetName Revoked = new("Revoked", true);

    public override string ToString() => Text + (IsNegative ? "-" : "+");
}

/// <summary>A set as the whole world names it.</summary>
internal readonly record struct GlobalName(TrustPublicKey Owner, SetName Name);

internal abstract class Expression(SourceSpan span)
{
    public SourceSpan Span { get; } = span;

    public virtual IEnumerable<Expression> Children => [];

    public IEnumerable<Expression> Descendants() => Children.SelectMany(child => child.Descendants()).Prepend(this);

    /// <summary>Whether it binds every variable that it uses.</summary>
    public bool IsClosed()
    {
        var generators = Descendants()
            .OfType<Comprehension>()
            .SelectMany(inner => inner.Qualifiers)
            .OfType<Generator>();
        var bound = generators.SelectMany(generator => generator.Pattern).Select(variable => variable.Slot).ToHashSet();
        return Descendants().OfType<Variable>().All(variable => bound.Contains(variable.Slot));
    }
}

/// <summary>Any value written out in full.</summary>
internal sealed class Literal(Value value, SourceSpan span) : Expression(span)
{
    public Value Value { get; } = value;
}

/// <summary>Each binding of a name has a slot of its own, which settles shadowing.</summary>
internal sealed class Variable(string name, int slot, SourceSpan span) : Expression(span)
{
    public string Name { get; } = name;

    public int Slot { get; } = slot;
}

/// <param name="owner">Null for a name of the local program.</param>
/// <param name="isNegative">Null when it is not marked.</param>
internal sealed class NameReference(Expression? owner, string text, bool? isNegative, SourceSpan span)
    : Expression(span)
{
    public Expression? Owner { get; } = owner;

    public bool IsMarked { get; } = isNegative is not null;

    /// <summary>A local name takes its declared polarity once all declarations are known.</summary>
    public SetName Name { get; set; } = new(text, isNegative ?? false);

    public override IEnumerable<Expression> Children => Owner is null ? [] : [Owner];
}

internal enum Form
{
    Tuple,
    Set,
    Complement,
    Flatten,

    /// <summary><c>e @ K</c>.</summary>
    At,
}

internal sealed class Compound(Form form, Expression[] items, SourceSpan span) : Expression(span)
{
    public Form Form { get; } = form;

    public Expression[] Items { get; } = items;

    public override IEnumerable<Expression> Children => Items;
}

/// <summary>Unions and differences, applied left to right. It is flat, so a long one needs no recursion.</summary>
internal sealed class SetChain((bool Subtracts, Expression Operand)[] parts, SourceSpan span) : Expression(span)
{
    public (bool Subtracts, Expression Operand)[] Parts { get; } = parts;

    public override IEnumerable<Expression> Children => Parts.Select(part => part.Operand);
}

internal enum GuardKind
{
    Equal,
    NotEqual,
    NotIn,
}

internal abstract record Qualifier(SourceSpan Span);

internal sealed record Generator(Variable[] Pattern, Expression Source, SourceSpan Span) : Qualifier(Span);

internal sealed record Guard(Expression Left, GuardKind Kind, Expression Right, SourceSpan Span) : Qualifier(Span);

internal sealed class Comprehension(Expression head, Qualifier[] qualifiers, SourceSpan span) : Expression(span)
{
    public Expression Head { get; } = head;

    public Qualifier[] Qualifiers { get; } = qualifiers;

    /// <summary>
    /// For each variable's slot, the expressions that a guard equates it with. They turn a scan into a hash lookup.
    /// </summary>
    public ILookup<int, Expression> Equated { get; } =
        qualifiers
            .OfType<Guard>()
            .Where(guard => guard.Kind == GuardKind.Equal)
            .SelectMany(guard => new[] { (One: guard.Left, Other: guard.Right), (One: guard.Right, Other: guard.Left) })
            .Where(pair => pair.One is Variable)
            .ToLookup(pair => ((Variable)pair.One).Slot, pair => pair.Other);

    public override IEnumerable<Expression> Children =>
        Qualifiers
            .SelectMany(qualifier =>
                qualifier is Guard guard ? [guard.Left, guard.Right] : new[] { ((Generator)qualifier).Source }
            )
            .Append(Head);
}

/// <summary>An expression with no free variables: a definition's body, a certificate's bound or a query.</summary>
internal sealed record Closed(Expression Body, int SlotCount);

/// <summary>A name with its definition, or with a bound on it.</summary>
internal sealed record Definition(SetName Name, Closed Value, SourceSpan Span);
