using System.Runtime.CompilerServices;
using TrustTools.Limits;
using TrustTools.Qcm.Model;
using TrustTools.Qcm.Syntax;
using TrustTools.Text;

namespace TrustTools.Qcm.Evaluation;

/// <summary>Gives names their values, and hears what an explanation needs.</summary>
internal interface INameResolver
{
    /// <summary>Whether any name so far has had only a bound for its value.</summary>
    bool IsInexact { get; }

    /// <param name="owner">Null for the local program.</param>
    SetValue Resolve(TrustPublicKey? owner, SetName name, Filter? filter);

    void NoteUnlisted(Expression source);

    void NoteExcluded(Value value, Expression set, SourceSpan guard, bool isExcluded);
}

/// <summary>
/// Evaluates one closed expression. A filter says which elements are wanted; it is pushed down to the names, so that
/// a membership test or a join reads, and fetches, only what can matter.
/// </summary>
internal sealed class Evaluator(Closed expression, INameResolver names, WorkBudget budget)
{
    private readonly Value?[] _bindings = new Value?[expression.SlotCount];

    // What a variable must turn out to be for the result to be wanted.
    private readonly Value?[] _wanted = new Value?[expression.SlotCount];

    public SetValue Evaluate(bool isNegative, Filter? filter) => Set(expression.Body, isNegative, filter);

    private static TrustException Stuck(Expression at, string problem) =>
        new("QcmStuck", FailureKind.InvalidOperation, $"`{Display.Shorten(at.Span.Text, 80)}` ({SourceText.Place(at.Span.Source.Path, at.Span.Line)}) has no meaning: {problem}");

    private Value Any(Expression part, bool isNegative)
    {
        switch (part)
        {
            case Literal literal:
                return literal.Value;
            case Variable variable:
                return _bindings[variable.Slot]!;
            case Compound { Form: Form.At } at:
                _ = Key(at.Items[1]);
                return Any(at.Items[0], isNegative);
            case Compound { Form: not Form.Flatten } compound:
                var value = Binder.Construct(compound.Form, Array.ConvertAll(compound.Items, item => Any(item, isNegative))) ?? throw Stuck(part, "cmpl cannot list a set");
                budget.Spend(6 + value.Weight);
                return value;
            default:
                return Set(part, isNegative, null);
        }
    }

    private SetValue Set(Expression part, bool isNegative, Filter? filter)
    {
        budget.Spend(filter is null ? 2 : 8);
        RuntimeHelpers.EnsureSufficientExecutionStack();
        switch (part)
        {
            case NameReference reference:
                return names.Resolve(reference.Owner is null ? null : Key(reference.Owner), reference.Name, filter);
            case SetChain chain:
                return Combine(chain, isNegative, filter);
            case Comprehension comprehension:
                return Comprehend(comprehension, isNegative, filter);

            // Only K can speak for K's names, and they are always asked of K, so the place has no bearing on the value.
            case Compound { Form: Form.At } at:
                _ = Key(at.Items[1]);
                return Set(at.Items[0], isNegative, filter);
            case Compound { Form: Form.Flatten, Items: [Compound { Form: Form.Set } listed] }:
                return Combine(new SetChain([.. listed.Items.Select(item => (false, item))], part.Span), isNegative, filter);
            case Compound { Form: Form.Flatten } flatten:
                var union = new SetBuilder(budget);
                foreach (var item in Enumerate(flatten.Items[0], Set(flatten.Items[0], isNegative, null), isNegative, union))
                {
                    union.AddAll((item as SetValue ?? throw Stuck(part, "flatten needs a set of sets")).Restrict(filter));
                }

                return union.Build();
            default:
                return (Any(part, isNegative) as SetValue ?? throw Stuck(part, "a set is needed here")).Restrict(filter);
        }
    }

    private TrustPublicKey Key(Expression part) => (Any(part, false) as Constant)?.Content as TrustPublicKey ?? throw Stuck(part, "a key is needed here");

    private Value Comparable(Expression part) => Any(part, false) is { IsComparable: true } value ? value : throw Stuck(part, "sets cannot be compared, even inside a tuple");

    private SetValue Combine(SetChain chain, bool isNegative, Filter? filter)
    {
        var union = new SetBuilder(budget);
        foreach (var (subtracts, operand) in chain.Parts)
        {
            if (subtracts)
            {
                var left = union.Build();
                union = new SetBuilder(budget);
                union.AddAll(Subtract(left, operand, isNegative, filter));
            }
            else if (filter?.Whole is not { } sought || !union.Contains(sought))
            {
                union.AddAll(Set(operand, isNegative, filter));
            }
        }

        return union.Build();
    }

    // Asking about each element lets a peer send only what concerns them.
    private SetValue Subtract(SetValue left, Expression right, bool isNegative, Filter? filter) =>
        !left.IsFlat ? throw Stuck(right, "sets cannot be compared, so nothing can be taken from a set of sets")
        : left.IsCofinite || right is not NameReference ? left.Except(Set(right, !isNegative, filter))
        : new SetValue([.. left.Listed.Where(item => !IsExcluded(item, right, isNegative, right.Span))]);

    private bool IsExcluded(Value value, Expression set, bool isNegative, SourceSpan guard)
    {
        var isExcluded = Set(set, !isNegative, Filter.Exactly(value)).Contains(value);
        names.NoteExcluded(value, set, guard, isExcluded);
        return isExcluded;
    }

    /// <summary>A co-finite set cannot be listed. When it only stands for what is unknown, the result is unknown too.</summary>
    private HashSet<Value> Enumerate(Expression source, SetValue set, bool isNegative, SetBuilder result)
    {
        if (!set.IsCofinite)
        {
            return set.Listed;
        }

        names.NoteUnlisted(names.IsInexact ? source : throw Stuck(source, "it is co-finite, so its elements cannot be listed"));
        result.AddAll(SetValue.Unknown(isNegative));
        return [];
    }

    private SetValue Comprehend(Comprehension comprehension, bool isNegative, Filter? filter)
    {
        var result = new SetBuilder(budget);
        var own = comprehension.Qualifiers.OfType<Generator>().SelectMany(generator => generator.Pattern).Select(variable => variable.Slot).ToArray();
        Array.ForEach(own, slot => _wanted[slot] = null);
        if (filter is null || (filter.Whole is { } whole ? Want(comprehension.Head, whole, own) : WantParts(comprehension.Head, filter.Parts, own)))
        {
            Run(comprehension, 0, isNegative, filter, result);
        }

        return result.Build().Restrict(filter?.Whole is null ? null : filter);
    }

    /// <summary>Notes what the head's variables must be; false when the head can never be the value.</summary>
    private bool Want(Expression head, Value value, int[] own) => head switch
    {
        Literal literal => literal.Value.Equals(value),
        Variable variable when Array.IndexOf(own, variable.Slot) >= 0 => (_wanted[variable.Slot] ??= value).Equals(value),
        Compound { Form: Form.Tuple } => value is TupleValue tuple && WantParts(head, tuple.Items, own),
        _ => true,
    };

    private bool WantParts(Expression head, Value?[] parts, int[] own) => head is not Compound { Form: Form.Tuple } tuple
        || (tuple.Items.Length == parts.Length && tuple.Items.Zip(parts).All(pair => pair.Second is null || Want(pair.First, pair.Second, own)));

    private Value? Known(Expression part) => part switch
    {
        Literal literal => literal.Value,
        Variable variable => _bindings[variable.Slot] ?? _wanted[variable.Slot],
        Compound { Form: Form.Tuple } tuple when Array.ConvertAll(tuple.Items, Known) is var items && Array.IndexOf(items, null) < 0 => new TupleValue(items!),
        _ => null,
    };

    private void Run(Comprehension comprehension, int index, bool isNegative, Filter? filter, SetBuilder result)
    {
        budget.Spend(2);
        if (index == comprehension.Qualifiers.Length)
        {
            if (Any(comprehension.Head, isNegative) is var element && filter?.Matches(element) != false)
            {
                result.Add(element);
            }
        }
        else if (comprehension.Qualifiers[index] is Generator generator)
        {
            var parts = Array.ConvertAll(generator.Pattern, variable => _wanted[variable.Slot] ?? comprehension.Equated[variable.Slot].Select(Known).FirstOrDefault(known => known is { IsComparable: true }));
            var narrowed = parts is [var only] ? only is null ? (comprehension.Head as Variable)?.Slot == generator.Pattern[0].Slot ? filter : null : Filter.Exactly(only) : Filter.OfParts(parts);
            foreach (var item in Enumerate(generator.Source, Set(generator.Source, isNegative, narrowed), isNegative, result))
            {
                budget.Spend();
                if (filter?.Whole is { } sought && result.Contains(sought))
                {
                    break;
                }

                if ((parts.Length == 1 ? [item] : (item as TupleValue)?.Items) is { } values && values.Length == parts.Length)
                {
                    values.CopyTo(_bindings, generator.Pattern[0].Slot);
                    Run(comprehension, index + 1, isNegative, filter, result);
                }
            }

            Array.Clear(_bindings, generator.Pattern[0].Slot, parts.Length);
        }
        else if (Passes((Guard)comprehension.Qualifiers[index], isNegative))
        {
            Run(comprehension, index + 1, isNegative, filter, result);
        }
    }

    private bool Passes(Guard guard, bool isNegative)
    {
        var left = Comparable(guard.Left);
        budget.Spend(left.Weight);
        return guard.Kind == GuardKind.NotIn ? !IsExcluded(left, guard.Right, isNegative, guard.Span) : left.Equals(Comparable(guard.Right)) == (guard.Kind == GuardKind.Equal);
    }
}
