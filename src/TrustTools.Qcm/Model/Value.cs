using System.Collections.Concurrent;

namespace TrustTools.Qcm.Model;

/// <summary>An immutable QCM value. Equality here removes duplicates; the language's own <c>=</c> applies only to comparable values.</summary>
internal abstract class Value : IEquatable<Value>
{
    /// <summary>Whether it holds no set. Comparing sets would let missing information turn into a grant.</summary>
    public abstract bool IsComparable { get; }

    /// <summary>The steps it costs to compare or print.</summary>
    public abstract long Weight { get; }

    /// <summary>The keys that it is or, as a tuple, holds.</summary>
    public IEnumerable<TrustPublicKey> Keys => this switch
    {
        Constant { Content: TrustPublicKey key } => [key],
        TupleValue tuple => tuple.Items.SelectMany(item => item.Keys),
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
    private readonly int _hash = content is long number ? HashCode.Combine((int)number, (int)(number >> 32)) : content.GetHashCode();

    public object Content { get; } = content;

    public override bool IsComparable => true;

    public override long Weight => Content switch { string text => 1 + (text.Length / 8), TrustPublicKey key => key.Bytes.Length / 4, _ => 1 };

    public override bool Equals(Value? other) => other is Constant constant && _hash == constant._hash && Content.Equals(constant.Content);

    public override int GetHashCode() => _hash;
}

internal sealed class TupleValue(Value[] items) : Value
{
    private readonly int _hash = items.Aggregate(0, HashCode.Combine);

    public Value[] Items { get; } = items;

    public override bool IsComparable { get; } = Array.TrueForAll(items, item => item.IsComparable);

    public override long Weight { get; } = 1 + items.Sum(item => item.Weight);

    public override bool Equals(Value? other) => other is TupleValue tuple && _hash == tuple._hash && Items.AsSpan().SequenceEqual(tuple.Items);

    public override int GetHashCode() => _hash;
}

/// <summary>The listed values or, when co-finite, everything except them.</summary>
internal sealed class SetValue : Value
{
    public static readonly SetValue Empty = new([], false);
    public static readonly SetValue Everything = new([], true);

    private ConcurrentDictionary<(int Arity, int Position), ILookup<Value, Value>>? _indexes;
    private readonly uint _arities;
    private int _hash;

    public SetValue(HashSet<Value> listed, bool isCofinite = false)
    {
        (Listed, IsCofinite, IsFlat, Weight) = (listed, isCofinite, true, 1);
        foreach (var item in listed)
        {
            IsFlat &= item.IsComparable;
            Weight += item.Weight;
            _arities |= ArityBit((item as TupleValue)?.Items.Length ?? 1);
        }
    }

    /// <summary>Never changed once the set is made.</summary>
    public HashSet<Value> Listed { get; }

    public bool IsCofinite { get; }

    public bool IsFlat { get; }

    public override bool IsComparable => false;

    public override long Weight { get; }

    /// <summary>All that is known without information: nobody is in a positive set, and anybody may be in a negative one.</summary>
    public static SetValue Unknown(bool isNegative) => isNegative ? Everything : Empty;

    public bool Contains(Value value) => Listed.Contains(value) != IsCofinite;

    /// <summary>Whether it lists something, but nothing with as many parts as the filter asks for.</summary>
    public bool HasOtherShapeThan(Filter filter) => _arities != 0 && (_arities & ArityBit(filter.Whole is null ? filter.Parts.Length : (filter.Whole as TupleValue)?.Items.Length ?? 1)) == 0;

    public SetValue Intersect(SetValue other) => IsCofinite
        ? other.IsCofinite ? new([.. Listed, .. other.Listed], true) : other.Intersect(this)
        : new([.. Listed.Where(other.Contains)]);

    /// <summary>The other set's elements that are not comparable match nothing.</summary>
    public SetValue Except(SetValue other) =>
        !IsCofinite ? new([.. Listed.Where(item => !other.Contains(item))]) : Intersect(new([.. other.Listed.Where(item => item.IsComparable)], !other.IsCofinite));

    /// <summary>The part that matches, through a hash index that is built on first use. Only a whole value can narrow a co-finite set.</summary>
    public SetValue Restrict(Filter? filter)
    {
        if (filter is null || (IsCofinite && filter.Whole is null))
        {
            return this;
        }

        if (filter.Whole is { } value)
        {
            return Contains(value) ? new([value]) : Empty;
        }

        var indexes = LazyInitializer.EnsureInitialized(ref _indexes);
        var candidates = Enumerable.Range(0, filter.Parts.Length).Where(position => filter.Parts[position] is not null)
            .Select(position => indexes.GetOrAdd((filter.Parts.Length, position), BuildIndex)[filter.Parts[position]!]).MinBy(rows => rows.Count())!;
        return new([.. candidates.Where(filter.Matches)]);
    }

    public override bool Equals(Value? other) =>
        ReferenceEquals(this, other) || (other is SetValue set && GetHashCode() == set.GetHashCode() && IsCofinite == set.IsCofinite && Listed.SetEquals(set.Listed));

    public override int GetHashCode() => _hash != 0 ? _hash : _hash = HashCode.Combine(IsCofinite, Listed.Aggregate(0, (sum, item) => unchecked(sum + item.GetHashCode()))) | 1;

    private static uint ArityBit(int arity) => 1u << Math.Min(arity, 31);

    private ILookup<Value, Value> BuildIndex((int Arity, int Position) column) =>
        Listed.Where(item => item is TupleValue tuple && tuple.Items.Length == column.Arity).ToLookup(item => ((TupleValue)item).Items[column.Position]);
}
