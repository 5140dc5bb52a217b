using System.Runtime.CompilerServices;
using TrustTools.Limits;
using TrustTools.Qcm.Model;
using TrustTools.Qcm.Syntax;
using TrustTools.Text;

namespace TrustTools.Qcm.Evaluation;

/// <summary>
/// Evaluates one closed expression. A filter says which elements are wanted; it is pushed down to the names, so that
/// a membership test or a join reads, and fetches, only what can matter.
/// </summary>
internal sealed class Evaluator(Closed expression, INameResolver names, Evidence evidence, WorkBudget budget)
{
    private const long StepsToVisit = 2;
    private const long StepsToFilter = 8;
    private const long StepsToConstruct = 6;

    private readonly Bindings _bindings = new(expression.SlotCount);

    // The sources of joins that are the same for every row.
    private readonly Dictionary<Expression, SetValue> _wholeSources = [];

    public SetValue Evaluate(bool isNegative, Filter? filter) => Set(expression.Body, isNegative, filter);

    private Value Any(Expression part, bool isNegative)
    {
        switch (part)
        {
            case Literal literal:
                return literal.Value;
            case Variable variable:
                return _bindings[variable];
            case Compound { Form: Form.At } at:
                _ = Key(at.Items[1]);
                return Any(at.Items[0], isNegative);
            case Compound { Form: not Form.Flatten } compound:
                return Construct(compound, isNegative);
            default:
                return Set(part, isNegative, null);
        }
    }

    private Value Construct(Compound compound, bool isNegative)
    {
        var items = Array.ConvertAll(compound.Items, item => Any(item, isNegative));
        var value = Binder.Construct(compound.Form, items)
            ?? throw new StuckException(compound, "cmpl cannot list a set");
        budget.Spend(StepsToConstruct + value.Weight);
        if (!isNegative || value is not SetValue { IsCofinite: false } set)
        {
            return value;
        }

        HashSet<Value> loose =
        [
            .. items.Where((item, index) => item.IsComparable && _bindings.IsLoose(compound.Items[index])),
        ];
        if (loose.Count == 0)
        {
            return set;
        }

        return new SetValue(
            set.Listed,
            leeway: new Leeway(loose, _bindings.HoldsWholeRow(compound) ? Shape.OfAll(loose) : null)
        );
    }

    private SetValue Set(Expression part, bool isNegative, Filter? filter)
    {
        budget.Spend(filter is null ? StepsToVisit : StepsToFilter);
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
                return Combine(
                    new SetChain([.. listed.Items.Select(item => (false, item))], part.Span),
                    isNegative,
                    filter
                );
            case Compound { Form: Form.Flatten } flatten:
                return Flatten(flatten, isNegative, filter);
            default:
                var set = Any(part, isNegative) as SetValue ?? throw new StuckException(part, "a set is needed here");
                return Narrow(set, part, filter);
        }
    }

    private SetValue Narrow(SetValue set, Expression source, Filter? filter)
    {
        evidence.NoteDoubts(set, source, filter);
        return set.Restrict(filter);
    }

    private TrustPublicKey Key(Expression part) =>
        Any(part, false) is Constant { Content: TrustPublicKey key }
            ? key
            : throw new StuckException(part, "a key is needed here");

    private Value Comparable(Expression part) =>
        Any(part, false) is { IsComparable: true } value
            ? value
            : throw new StuckException(part, "sets cannot be compared, even inside a tuple");

    private SetValue Flatten(Compound flatten, bool isNegative, Filter? filter)
    {
        var source = flatten.Items[0];
        var union = new SetBuilder(budget);
        foreach (var item in Enumerate(source, Set(source, isNegative, null), isNegative, union))
        {
            var inner = item as SetValue ?? throw new StuckException(flatten, "flatten needs a set of sets");
            union.AddAll(Narrow(inner, source, filter));
        }

        return union.Build();
    }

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
            else if (!HasFound(union, filter))
            {
                union.AddAll(Set(operand, isNegative, filter));
            }
        }

        return union.Build();
    }

    private static bool HasFound(SetBuilder result, Filter? filter) =>
        filter?.Whole is { } sought && result.Contains(sought);

    private SetValue Subtract(SetValue left, Expression right, bool isNegative, Filter? filter)
    {
        if (!left.IsFlat)
        {
            throw new StuckException(right, "sets cannot be compared, so nothing can be taken from a set of sets");
        }

        // Asking about each element lets a peer send only what concerns them.
        if (!left.IsCofinite && right is NameReference)
        {
            return left.Except(
                new SetValue([.. left.Listed.Where(item => IsExcluded(item, right, isNegative, right.Span))])
            );
        }

        var excluded = Set(right, !isNegative, filter);
        if (!left.IsCofinite && excluded.Leeway is not null)
        {
            foreach (var item in left.Listed)
            {
                evidence.NoteDoubts(excluded, right, Filter.Exactly(item));
            }
        }

        return left.Except(excluded);
    }

    private bool IsExcluded(Value value, Expression set, bool isNegative, SourceSpan guard)
    {
        var isExcluded = Set(set, !isNegative, Filter.Exactly(value)).Contains(value);
        evidence.NoteGuard(value, set, guard, isExcluded);
        return isExcluded;
    }

    /// <summary>
    /// A co-finite set cannot be listed. When it only stands for what is unknown, the result is unknown too.
    /// </summary>
    private HashSet<Value> Enumerate(Expression source, SetValue set, bool isNegative, SetBuilder result)
    {
        if (!set.IsCofinite)
        {
            return set.Listed;
        }

        if (!evidence.IsInexact)
        {
            throw new StuckException(source, "it is co-finite, so its elements cannot be listed");
        }

        evidence.Lack(source, "it has no finite bound, so its elements cannot be listed");
        result.AddAll(SetValue.Unknown(isNegative));
        return [];
    }

    private SetValue Comprehend(Comprehension comprehension, bool isNegative, Filter? filter)
    {
        var result = new SetBuilder(budget);
        if (_bindings.Want(comprehension, filter))
        {
            Run(comprehension, 0, isNegative, filter, result);
        }

        return filter?.Whole is null ? result.Build() : result.Build().Restrict(filter);
    }

    private void Run(Comprehension comprehension, int index, bool isNegative, Filter? filter, SetBuilder result)
    {
        budget.Spend(StepsToVisit);
        if (index == comprehension.Qualifiers.Length)
        {
            Yield(comprehension.Head, isNegative, filter, result);
        }
        else if (comprehension.Qualifiers[index] is Generator generator)
        {
            var source = Draw(comprehension, generator, isNegative, filter);
            if (IsHead(comprehension, generator))
            {
                result.ClearOnly(source.Leeway?.Shapes);
            }

            foreach (var item in Enumerate(generator.Source, source, isNegative, result))
            {
                budget.Spend();
                if (HasFound(result, filter))
                {
                    break;
                }

                if (_bindings.TryBind(generator.Pattern, item, source.IsLoose(item)))
                {
                    Run(comprehension, index + 1, isNegative, filter, result);
                }
            }

            _bindings.Unbind(generator.Pattern);
        }
        else if (Passes((Guard)comprehension.Qualifiers[index], isNegative))
        {
            Run(comprehension, index + 1, isNegative, filter, result);
        }
    }

    private static bool IsHead(Comprehension comprehension, Generator generator) =>
        generator.Pattern is [var only] && comprehension.Head is Variable head && head.Slot == only.Slot;

    private void Yield(Expression head, bool isNegative, Filter? filter, SetBuilder result)
    {
        var element = Any(head, isNegative);
        if (!isNegative || !_bindings.IsLoose(head))
        {
            if (filter?.Matches(element) != false)
            {
                result.Add(element);
            }

            return;
        }

        if (_bindings.HoldsWholeRow(head))
        {
            result.ClearOnlyShapesOfData();
        }

        if ((filter is null ? element : filter.Respell(element)) is { } wanted)
        {
            result.Add(wanted, isLoose: true);
        }
    }

    /// <summary>The part of a generator's source that can lead to a wanted result.</summary>
    private SetValue Draw(Comprehension comprehension, Generator generator, bool isNegative, Filter? filter)
    {
        var parts = new Value?[generator.Pattern.Length];
        var isJoinedToData = false;
        for (var i = 0; i < parts.Length; i++)
        {
            parts[i] = _bindings.Expect(comprehension, generator.Pattern[i], out var isLoose);
            isJoinedToData |= isLoose && isNegative;
        }

        var narrowed = parts switch
        {
            [{ } only] => Filter.Exactly(only),
            [null] => IsHead(comprehension, generator) ? filter : null,
            _ => Filter.OfParts(parts),
        };
        if (isJoinedToData)
        {
            return DrawInAnySpelling(generator.Source, narrowed!);
        }

        var source = Set(generator.Source, isNegative, narrowed);

        // Rows that do not fit a pattern are skipped, so data with an extra column would otherwise be empty.
        var misfit = narrowed is null && parts.Length > 1 ? source.Leeway?.FindMisfit(parts) : null;
        return misfit is null ? source : Unusable(generator.Source, misfit);
    }

    // The source may spell the value otherwise than the negative data that it is joined to, so all of it is needed.
    private SetValue DrawInAnySpelling(Expression source, Filter filter)
    {
        if (!_wholeSources.TryGetValue(source, out var whole))
        {
            whole = Set(source, isNegative: true, null).InAnySpelling;
            if (source.IsClosed())
            {
                _wholeSources[source] = whole;
            }
        }

        return Narrow(whole, source, filter);
    }

    private SetValue Unusable(Expression source, string problem)
    {
        evidence.Lack(source, problem);
        return SetValue.Everything;
    }

    private bool Passes(Guard guard, bool isNegative)
    {
        var left = Comparable(guard.Left);
        budget.Spend(left.Weight);
        if (guard.Kind == GuardKind.NotIn)
        {
            return !IsExcluded(left, guard.Right, isNegative, guard.Span);
        }

        var right = Comparable(guard.Right);
        if (guard.Kind == GuardKind.NotEqual)
        {
            return !left.Equals(right);
        }

        var comparesData = isNegative && (_bindings.IsLoose(guard.Left) || _bindings.IsLoose(guard.Right));
        return comparesData ? Spelling.AreAlike(left, right) : left.Equals(right);
    }
}
