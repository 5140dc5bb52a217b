using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Declarations;
using TrustTools.Biscuit.Doubts;
using TrustTools.Declarations;
using TrustTools.Limits;

namespace TrustTools.Biscuit.Analysis.Types;

/// <summary>
/// What each term of each predicate can be: what is declared, and what the file's own facts and rules add to that.
/// </summary>
internal sealed class PredicateTypes
{
    // Combining values allocates, and so takes longer than a step of evaluation.
    private const int StepsPerWeight = 4;

    private readonly Dictionary<Column, PossibleValues> _declared = [];
    private readonly Dictionary<Column, PossibleValues> _columns;
    private readonly UnknownParameters _parameters;
    private readonly WorkBudget _budget;

    public PredicateTypes(DatalogBlock block, Declaration declaration, UnknownParameters parameters, WorkBudget budget)
    {
        _parameters = parameters;
        _budget = budget;
        foreach (var name in declaration.Request.Concat(declaration.Token).Append(DatalogDeclarations.Time))
        {
            for (var i = 0; i < name.Terms.Length; i++)
            {
                _declared[new Column(name.Name, name.Terms.Length, i)] = PossibleValues.Of(name.Terms[i]);
            }
        }

        _columns = new(_declared);
        foreach (var definition in block.Facts.Concat(block.Rules.Select(rule => rule.Head)))
        {
            AddConstants(definition);
        }

        FollowRules(block.Rules);
    }

    /// <summary>Null when the column is not declared.</summary>
    public PossibleValues? FindDeclared(Column column) => _declared.GetValueOrDefault(column);

    /// <summary>Unknown also where no rule can fire, since that mistake is reported in the rule.</summary>
    public PossibleValues Of(Column column) =>
        Find(column) is { IsEmpty: false } values ? values : PossibleValues.Unknown;

    /// <summary>The values that are in both, paid for from the budget.</summary>
    public PossibleValues Join(PossibleValues one, PossibleValues other)
    {
        _budget.Spend(StepsPerWeight * (one.Weight + other.Weight));
        return one.Intersect(other);
    }

    private PossibleValues Find(Column column) => _columns.GetValueOrDefault(column, PossibleValues.Unknown);

    // Only its kind counts: a table that has no row for some value today is no mistake.
    private void AddConstants(Predicate definition)
    {
        for (var i = 0; i < definition.Terms.Length; i++)
        {
            var column = Column.Of(definition, i);
            _columns.TryAdd(column, PossibleValues.None);
            if (definition.Terms[i] is VariableTerm)
            {
                continue;
            }

            var value = PossibleValues.Of(definition.Terms[i], _parameters);
            if (FindDeclared(column)?.Overlaps(value) != true)
            {
                Extend(column, value.Widen());
            }
        }
    }

    // Columns only grow, and only by what the file names, so this ends.
    private void FollowRules(Rule[] rules)
    {
        var readers = Enumerable
            .Range(0, rules.Length)
            .SelectMany(index => rules[index].Body.Predicates.Select(predicate => (predicate.Name, Index: index)))
            .ToLookup(reader => reader.Name, reader => reader.Index);
        var pending = new Queue<int>(Enumerable.Range(0, rules.Length));
        var isPending = pending.ToHashSet();
        while (pending.TryDequeue(out var index))
        {
            isPending.Remove(index);
            if (!Derive(rules[index]))
            {
                continue;
            }

            foreach (var reader in readers[rules[index].Head.Name])
            {
                _budget.Spend();
                if (isPending.Add(reader))
                {
                    pending.Enqueue(reader);
                }
            }
        }
    }

    /// <summary>Whether the rule added anything to its head.</summary>
    private bool Derive(Rule rule)
    {
        Dictionary<VariableTerm, PossibleValues> bindings = [];
        foreach (var (variable, column) in rule.Body.Predicates.SelectMany(VariableColumns.Of))
        {
            bindings[variable] = Join(bindings.GetValueOrDefault(variable, PossibleValues.Unknown), Find(column));
        }

        var hasGrown = false;
        foreach (var (variable, column) in VariableColumns.Of(rule.Head))
        {
            hasGrown |= Extend(column, bindings[variable]);
        }

        return hasGrown;
    }

    private bool Extend(Column column, PossibleValues values)
    {
        var before = _columns[column];
        _budget.Spend(StepsPerWeight * values.Weight);
        if (before.Includes(values))
        {
            return false;
        }

        _budget.Spend(StepsPerWeight * before.Weight);
        _columns[column] = before.Union(values);
        return true;
    }
}
