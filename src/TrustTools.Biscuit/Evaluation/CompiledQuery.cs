using TrustTools.Biscuit.Datalog;

namespace TrustTools.Biscuit.Evaluation;

/// <summary>A predicate to match: each position has an interned constant, or else a variable's slot.</summary>
internal sealed record Pattern(RelationKey Relation, Term?[] Constants, int[] Slots)
{
    public Term? ValueAt(int position, Term?[] bindings) => Constants[position] ?? bindings[Slots[position]];
}

/// <summary>An expression with the slot of each variable and closure parameter, or -1 where nothing binds it.</summary>
internal sealed record CompiledExpression(Expression Source, int[] Slots, CompiledExpression?[] Closures);

/// <summary>A query with its variables numbered and its constants interned in one store.</summary>
internal sealed class CompiledQuery
{
    private readonly Dictionary<VariableTerm, int> _slots = [];
    private readonly FactStore _store;

    public CompiledQuery(Query source, FactStore store)
    {
        Source = source;
        _store = store;
        Patterns = Array.ConvertAll(source.Predicates, CompilePattern);
        SlotCount = _slots.Count;
        IsTested = new bool[SlotCount];
        Expressions = Array.ConvertAll(source.Expressions, CompileExpression);
        TestedCount = IsTested.AsSpan().Count(true);
    }

    public Query Source { get; }

    public Pattern[] Patterns { get; }

    public CompiledExpression[] Expressions { get; }

    /// <summary>Slots for the predicates' variables, followed by those for closure parameters.</summary>
    public int SlotCount { get; private set; }

    /// <summary>For each variable's slot, whether an expression reads it.</summary>
    public bool[] IsTested { get; }

    public int TestedCount { get; }

    /// <summary>A closure parameter that hides another variable, which the specification forbids.</summary>
    public VariableTerm? Shadowed { get; private set; }

    public bool CallsHost { get; private set; }

    public int SlotOf(VariableTerm variable) => _slots.GetValueOrDefault(variable, -1);

    public Pattern CompilePattern(Predicate predicate)
    {
        var pattern = new Pattern(
            _store.KeyOf(predicate),
            new Term?[predicate.Terms.Length],
            new int[predicate.Terms.Length]
        );
        for (var i = 0; i < predicate.Terms.Length; i++)
        {
            if (predicate.Terms[i] is VariableTerm variable)
            {
                _slots.TryAdd(variable, _slots.Count);
                pattern.Slots[i] = _slots[variable];
            }
            else
            {
                pattern.Constants[i] = _store.Intern(predicate.Terms[i]);
            }
        }

        return pattern;
    }

    private CompiledExpression CompileExpression(Expression expression)
    {
        var compiled = new CompiledExpression(
            expression,
            new int[expression.Ops.Length],
            new CompiledExpression?[expression.Ops.Length]
        );
        for (var i = 0; i < expression.Ops.Length; i++)
        {
            switch (expression.Ops[i])
            {
                case ValueOp { Term: VariableTerm variable }:
                    var slot = SlotOf(variable);
                    compiled.Slots[i] = slot;
                    if (slot >= 0 && slot < IsTested.Length)
                    {
                        IsTested[slot] = true;
                    }

                    break;
                case ClosureOp { Parameter: { } parameter } closure when !_slots.ContainsKey(parameter):
                    _slots.Add(parameter, SlotCount);
                    compiled.Slots[i] = SlotCount;
                    SlotCount++;
                    compiled.Closures[i] = CompileExpression(closure.Body);
                    _slots.Remove(parameter);
                    break;
                case ClosureOp closure:
                    Shadowed ??= closure.Parameter;
                    compiled.Closures[i] = CompileExpression(closure.Body);
                    break;
                case UnaryOp { Kind: UnaryKind.Extern } or BinaryOp { Kind: BinaryKind.Extern }:
                    CallsHost = true;
                    break;
            }
        }

        return compiled;
    }
}
