namespace TrustTools.Qcm.Model;

/// <summary>
/// An immutable QCM value. Equality here removes duplicates; the language's own <c>=</c> applies only to comparable
/// values.
/// </summary>
internal abstract class Value : IEquatable<Value>
{
    /// <summary>Whether it holds no set. Comparing sets would let missing information turn into a grant.</summary>
    public abstract bool IsComparable { get; }

    /// <summary>The steps it costs to compare or print.</summary>
    public abstract long Weight { get; }

    /// <summary>The keys that it is or, as a tuple, holds.</summary>
    public IEnumerable<TrustPublicKey> Keys =>
        this switch
        {
            Constant { Content: TrustPublicKey key } => [key],
            TupleValue tuple => tuple.Items.SelectMany(item => item.Keys),
            _ => [],
        };

    /// <summary>The strings that it is or, as a tuple, holds.</summary>
    public IEnumerable<string> Strings =>
        this switch
        {
            Constant { Content: string text } => [text],
            TupleValue tuple => tuple.Items.SelectMany(item => item.Strings),
            _ => [],
        };

    public abstract bool Equals(Value? other);

    public sealed override bool Equals(object? obj) => Equals(obj as Value);

    public abstract override int GetHashCode();

    public sealed override string ToString() => Syntax.QcmPrinter.Canonical.Print(this);
}

/// <param name="content">A long, string, bool or <see cref="TrustPublicKey"/>.</param>
internal sealed class Constant(object content) : Value
{
    // The framework folds the halves of a long together, which would let a peer choose colliding values.
    private readonly int _hash = content is long number
        ? HashCode.Combine((int)number, (int)(number >> 32))
        : content.GetHashCode();

    public object Content { get; } = content;

    public override bool IsComparable => true;

    public override long Weight =>
        Content switch
        {
            string text => 1 + (text.Length / 8),
            TrustPublicKey key => key.Bytes.Length / 4,
            _ => 1,
        };

    public override bool Equals(Value? other) =>
        other is Constant constant && _hash == constant._hash && Content.Equals(constant.Content);

    public override int GetHashCode() => _hash;
}

internal sealed class TupleValue(Value[] items) : Value
{
    private readonly int _hash = items.Aggregate(0, HashCode.Combine);

    public Value[] Items { get; } = items;

    public override bool IsComparable { get; } = Array.TrueForAll(items, item => item.IsComparable);

    public override long Weight { get; } = 1 + items.Sum(item => item.Weight);

    public override bool Equals(Value? other) =>
        other is TupleValue tuple && _hash == tuple._hash && Items.AsSpan().SequenceEqual(tuple.Items);

    public override int GetHashCode() => _hash;
}
