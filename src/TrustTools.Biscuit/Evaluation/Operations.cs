using System.Text;
using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Patterns;
using TrustTools.Limits;

namespace TrustTools.Biscuit.Evaluation;

/// <summary>
/// What each operator does to values. The result is null where the operator is not defined or overflows.
/// </summary>
internal sealed class Operations(WorkBudget budget)
{
    private const int ConcatenationStepsPerWeight = 4;
    private const int StepsPerNewSet = 16;
    private const int SetPassesBesideSorting = 2;

    private static readonly StringTerm[] TypeNames = Array.ConvertAll(
        Enum.GetValues<TermKind>(),
        kind => new StringTerm(Term.NameOf(kind))
    );

    private readonly Dictionary<StringTerm, RustRegex> _patterns = [];

    public Term? Apply(UnaryKind kind, Term operand) =>
        (kind, operand) switch
        {
            (UnaryKind.Parentheses, _) => operand,
            (UnaryKind.Negate, BoolTerm truth) => BoolTerm.Of(!truth.Value),
            (UnaryKind.TypeOf, _) => TypeNames[(int)operand.Kind],
            (UnaryKind.Length, StringTerm text) => Charged(
                text.Weight,
                new IntegerTerm(Encoding.UTF8.GetByteCount(text.Value))
            ),
            (UnaryKind.Length, BytesTerm bytes) => new IntegerTerm(bytes.Value.Length),
            (UnaryKind.Length, CollectionTerm collection) => new IntegerTerm(collection.Items.Length),
            _ => null,
        };

    public Term? Apply(BinaryKind kind, Term left, Term right)
    {
        if (
            kind is BinaryKind.Equal or BinaryKind.NotEqual
            || (kind is BinaryKind.StrictEqual or BinaryKind.StrictNotEqual && left.Kind == right.Kind)
        )
        {
            budget.Spend(Math.Min(left.Weight, right.Weight));
            var asksForEqual = kind is BinaryKind.Equal or BinaryKind.StrictEqual;
            return BoolTerm.Of(left.Equals(right) == asksForEqual);
        }

        return (left, right) switch
        {
            (IntegerTerm a, IntegerTerm b) => (Term?)Compare(kind, a, b) ?? Calculate(kind, a.Value, b.Value),
            (DateTerm, DateTerm) => Compare(kind, left, right),
            (StringTerm a, StringTerm b) => OnStrings(kind, a, b),
            (BoolTerm a, BoolTerm b) when kind == BinaryKind.EagerAnd => BoolTerm.Of(a.Value && b.Value),
            (BoolTerm a, BoolTerm b) when kind == BinaryKind.EagerOr => BoolTerm.Of(a.Value || b.Value),
            (SetTerm set, _) => OnSet(kind, set, right),
            (ArrayTerm array, _) => OnArray(kind, array, right),
            (MapTerm map, _) when kind == BinaryKind.Contains => Charged(
                SearchCost(map, right),
                BoolTerm.Of(map.Find(right) is not null)
            ),
            (MapTerm map, _) when kind == BinaryKind.Get && MapTerm.IsKey(right) => Charged(
                SearchCost(map, right),
                map.Find(right) ?? NullTerm.Instance
            ),
            _ => null,
        };
    }

    private static BoolTerm? Compare(BinaryKind kind, Term left, Term right) =>
        kind switch
        {
            BinaryKind.Less => BoolTerm.Of(left.CompareTo(right) < 0),
            BinaryKind.Greater => BoolTerm.Of(left.CompareTo(right) > 0),
            BinaryKind.LessOrEqual => BoolTerm.Of(left.CompareTo(right) <= 0),
            BinaryKind.GreaterOrEqual => BoolTerm.Of(left.CompareTo(right) >= 0),
            _ => null,
        };

    private static IntegerTerm? Calculate(BinaryKind kind, Int128 left, Int128 right)
    {
        Int128? result = kind switch
        {
            BinaryKind.Add => left + right,
            BinaryKind.Subtract => left - right,
            BinaryKind.Multiply => left * right,
            BinaryKind.Divide when right != 0 => left / right,
            BinaryKind.BitwiseAnd => left & right,
            BinaryKind.BitwiseOr => left | right,
            BinaryKind.BitwiseXor => left ^ right,
            _ => null,
        };
        return result is { } value && value >= long.MinValue && value <= long.MaxValue
            ? new IntegerTerm((long)value)
            : null;
    }

    private static long SearchCost(CollectionTerm sorted, Term sought) =>
        sought.Weight * (1 + int.Log2(sorted.Items.Length));

    private static long CombiningCost(SetTerm left, SetTerm right)
    {
        var passes = SetPassesBesideSorting + int.Log2(left.Items.Length + right.Items.Length);
        return StepsPerNewSet + ((left.Weight + right.Weight) * passes);
    }

    private Term? OnStrings(BinaryKind kind, StringTerm left, StringTerm right)
    {
        switch (kind)
        {
            case BinaryKind.StartsWith:
                return Charged(right.Weight, BoolTerm.Of(left.Value.StartsWith(right.Value, StringComparison.Ordinal)));
            case BinaryKind.EndsWith:
                return Charged(right.Weight, BoolTerm.Of(left.Value.EndsWith(right.Value, StringComparison.Ordinal)));
            case BinaryKind.Contains:
                // The search is quadratic at worst, so it is paid for in advance.
                budget.Spend(left.Weight * right.Weight);
                return BoolTerm.Of(left.Value.Contains(right.Value, StringComparison.Ordinal));
            case BinaryKind.Add:
                budget.Spend(ConcatenationStepsPerWeight * (left.Weight + right.Weight));
                return new StringTerm(left.Value + right.Value);
            case BinaryKind.Matches:
                budget.Spend(right.Weight);
                if (!_patterns.TryGetValue(right, out var pattern))
                {
                    pattern = RustRegex.Compile(right.Value, budget);
                    _patterns[right] = pattern;
                }

                return BoolTerm.Of(pattern.IsMatch(left.Value, budget));
            default:
                return null;
        }
    }

    private Term? OnSet(BinaryKind kind, SetTerm set, Term right)
    {
        if (right is not SetTerm other)
        {
            return kind == BinaryKind.Contains && right is not (CollectionTerm or NullTerm)
                ? Charged(SearchCost(set, right), BoolTerm.Of(set.Contains(right)))
                : null;
        }

        budget.Spend(kind == BinaryKind.Contains ? SearchCost(set, other) : CombiningCost(set, other));
        return kind switch
        {
            BinaryKind.Contains => BoolTerm.Of(other.Items.All(set.Contains)),
            BinaryKind.Intersection => new SetTerm(set.Items.Where(other.Contains)),
            BinaryKind.Union => new SetTerm(set.Items.Concat(other.Items)),
            _ => null,
        };
    }

    private Term? OnArray(BinaryKind kind, ArrayTerm array, Term right) =>
        (kind, right) switch
        {
            (BinaryKind.Contains, _) => Charged(array.Weight, BoolTerm.Of(array.Items.AsSpan().Contains(right))),
            (BinaryKind.StartsWith, ArrayTerm other) => Charged(
                other.Weight,
                BoolTerm.Of(array.Items.AsSpan().StartsWith(other.Items))
            ),
            (BinaryKind.EndsWith, ArrayTerm other) => Charged(
                other.Weight,
                BoolTerm.Of(array.Items.AsSpan().EndsWith(other.Items))
            ),
            (BinaryKind.Get, IntegerTerm index) => index.Value >= 0 && index.Value < array.Items.Length
                ? array.Items[index.Value]
                : NullTerm.Instance,
            _ => null,
        };

    /// <summary>Pays afterwards, for work that is linear in values which already exist.</summary>
    private Term Charged(long steps, Term result)
    {
        budget.Spend(steps);
        return result;
    }
}
