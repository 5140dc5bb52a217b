using TrustTools.Biscuit.Syntax;

namespace TrustTools.Biscuit.Datalog;

/// <summary>Kinds in the order in which values of different kinds sort.</summary>
internal enum TermKind
{
    Variable,
    Integer,
    String,
    Date,
    Bytes,
    Bool,
    Set,
    Null,
    Array,
    Map,
}

/// <summary>An immutable Datalog value or variable, compared by content.</summary>
internal abstract class Term : IEquatable<Term>, IComparable<Term>
{
    private int _hash;

    public abstract TermKind Kind { get; }

    /// <summary>The steps it costs to compare or hash this term.</summary>
    public virtual long Weight => 1;

    /// <summary>What <c>.type()</c> returns.</summary>
    public string TypeName => NameOf(Kind);

    public static string NameOf(TermKind kind) => kind.ToString().ToLowerInvariant();

    public int CompareTo(Term? other)
    {
        if (ReferenceEquals(this, other))
        {
            return 0;
        }

        return Kind == other!.Kind ? CompareWithSameKind(other) : Kind - other.Kind;
    }

    public bool Equals(Term? other) => other is not null && CompareTo(other) == 0;

    public sealed override bool Equals(object? obj) => Equals(obj as Term);

    public sealed override int GetHashCode()
    {
        if (_hash == 0)
        {
            // The low bit is set so that zero always means "not computed".
            _hash = ComputeHash() | 1;
        }

        return _hash;
    }

    public sealed override string ToString() => DatalogPrinter.Print(this);

    protected abstract int CompareWithSameKind(Term other);

    protected abstract int ComputeHash();

    // The framework folds the halves of a long together, which would let a token holder choose colliding values.
    protected static int Hash(long value) => HashCode.Combine((int)value, (int)(value >> 32));
}

internal sealed class VariableTerm(string name) : Term
{
    public string Name { get; } = name;

    public override TermKind Kind => TermKind.Variable;

    protected override int CompareWithSameKind(Term other) => string.CompareOrdinal(Name, ((VariableTerm)other).Name);

    protected override int ComputeHash() => Name.GetHashCode();
}

internal sealed class IntegerTerm(long value) : Term
{
    public long Value { get; } = value;

    public override TermKind Kind => TermKind.Integer;

    protected override int CompareWithSameKind(Term other) => Value.CompareTo(((IntegerTerm)other).Value);

    protected override int ComputeHash() => Hash(Value);
}

internal sealed class StringTerm(string value) : Term
{
    private const int CharactersPerStep = 16;

    public string Value { get; } = value;

    public override TermKind Kind => TermKind.String;

    public override long Weight => 1 + (Value.Length / CharactersPerStep);

    /// <summary>
    /// Whether UTF-8 can carry the text; half a surrogate pair would silently become another character.
    /// </summary>
    public static bool IsWellFormed(ReadOnlySpan<char> text)
    {
        while (true)
        {
            var at = text.IndexOfAnyInRange('\uD800', '\uDFFF');
            if (at < 0)
            {
                return true;
            }

            if (at + 1 == text.Length || !char.IsSurrogatePair(text[at], text[at + 1]))
            {
                return false;
            }

            text = text[(at + 2)..];
        }
    }

    protected override int CompareWithSameKind(Term other) => string.CompareOrdinal(Value, ((StringTerm)other).Value);

    protected override int ComputeHash() => Value.GetHashCode();
}

internal sealed class DateTerm(ulong unixSeconds) : Term
{
    private static readonly ulong LastCalendarSecond = (ulong)DateTimeOffset.MaxValue.ToUnixTimeSeconds();

    public ulong UnixSeconds { get; } = unixSeconds;

    public override TermKind Kind => TermKind.Date;

    /// <summary>
    /// The moment; the wire allows dates beyond the year 9999, which read as the last moment .NET has.
    /// </summary>
    public DateTimeOffset Moment => DateTimeOffset.FromUnixTimeSeconds((long)Math.Min(UnixSeconds, LastCalendarSecond));

    public static DateTerm From(DateTimeOffset moment) =>
        moment >= DateTimeOffset.UnixEpoch
            ? new DateTerm((ulong)moment.ToUnixTimeSeconds())
            : throw TrustException.InvalidArgument("Biscuit has no dates before 1970.");

    protected override int CompareWithSameKind(Term other) => UnixSeconds.CompareTo(((DateTerm)other).UnixSeconds);

    protected override int ComputeHash() => Hash((long)UnixSeconds);
}

internal sealed class BytesTerm(byte[] value) : Term
{
    private const int BytesPerStep = 32;

    public ReadOnlySpan<byte> Value => value;

    public override TermKind Kind => TermKind.Bytes;

    public override long Weight => 1 + (value.Length / BytesPerStep);

    protected override int CompareWithSameKind(Term other) => Value.SequenceCompareTo(((BytesTerm)other).Value);

    protected override int ComputeHash()
    {
        var hash = new HashCode();
        hash.AddBytes(value);
        return hash.ToHashCode();
    }
}

internal sealed class BoolTerm : Term
{
    public static readonly BoolTerm True = new(true);
    public static readonly BoolTerm False = new(false);

    private BoolTerm(bool value) => Value = value;

    public bool Value { get; }

    public override TermKind Kind => TermKind.Bool;

    public static BoolTerm Of(bool value) => value ? True : False;

    protected override int CompareWithSameKind(Term other) => Value.CompareTo(((BoolTerm)other).Value);

    protected override int ComputeHash() => Value ? 2 : 4;
}

internal sealed class NullTerm : Term
{
    public static readonly NullTerm Instance = new();

    private NullTerm() { }

    public override TermKind Kind => TermKind.Null;

    protected override int CompareWithSameKind(Term other) => 0;

    protected override int ComputeHash() => 0;
}
