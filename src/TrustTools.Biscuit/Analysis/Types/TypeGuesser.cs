using System.Collections.Immutable;
using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Doubts;
using TrustTools.Biscuit.Syntax;
using TrustTools.Declarations;
using TrustTools.Limits;

namespace TrustTools.Biscuit.Analysis.Types;

/// <summary>
/// Guesses the types of an undeclared file. Columns that share a variable are one group, and each constant and
/// expression rules out the kinds that the type checker would report there.
/// </summary>
internal sealed class TypeGuesser
{
    // Every undeclared file pays for the guess, asked for or not. So it has an allowance of its own, and when that is
    // used up it stops trying expressions instead of failing the analysis.
    private const long MaxTrialSteps = 5_000_000;
    private const int MostWeightTried = 1000;

    private readonly WorkBudget _trials = WorkBudget.Unlimited();
    private readonly UnknownParameters _parameters;
    private readonly ExpressionChecker _checker;
    private readonly DisjointSets _groups = new();
    private readonly Dictionary<Column, int> _items = [];
    private readonly HashSet<(int Item, TermKind Kind)> _constants = [];
    private readonly List<(int Item, TermKind[] Kinds)> _tests = [];
    private readonly Dictionary<int, TermKind[]> _kindsOfGroup = [];

    public TypeGuesser(DatalogBlock block, UnknownParameters parameters)
    {
        _parameters = parameters;
        _checker = new ExpressionChecker(parameters, _trials);
        _constants.Add((ItemOf(new Column("time", Arity: 1, Position: 0)), TermKind.Date));
        foreach (var fact in block.Facts)
        {
            NoteConstants(fact);
        }

        foreach (var statement in block.Statements)
        {
            foreach (var query in statement.Queries)
            {
                NoteQuery(query, statement is Rule rule ? [rule.Head, .. query.Predicates] : query.Predicates);
            }
        }

        foreach (var (item, kind) in _constants)
        {
            Narrow(item, [kind]);
        }

        foreach (var (item, kinds) in _tests)
        {
            Narrow(item, kinds);
        }
    }

    /// <summary>A column that is only joined is taken for a string, since any would refuse nothing.</summary>
    public DeclaredKind Guess(Column column) =>
        _kindsOfGroup.GetValueOrDefault(_groups.RootOf(ItemOf(column))) switch
        {
            null or [TermKind.String] => DeclaredKind.String,
            [TermKind.Integer] => DeclaredKind.Integer,
            [TermKind.Date] => DeclaredKind.Date,
            [TermKind.Bool] => DeclaredKind.Bool,
            [TermKind.Bytes] => DeclaredKind.Bytes,
            _ => DeclaredKind.Any,
        };

    private int ItemOf(Column column)
    {
        if (!_items.TryGetValue(column, out var item))
        {
            item = _groups.Add();
            _items[column] = item;
        }

        return item;
    }

    private void Narrow(int item, TermKind[] kinds)
    {
        var group = _groups.RootOf(item);
        _kindsOfGroup[group] = [.. _kindsOfGroup.GetValueOrDefault(group, kinds).Intersect(kinds)];
    }

    private void NoteConstants(Predicate predicate)
    {
        for (var i = 0; i < predicate.Terms.Length; i++)
        {
            var term = predicate.Terms[i];
            if (term is not VariableTerm && !_parameters.IsStandIn(term))
            {
                _constants.Add((ItemOf(Column.Of(predicate, i)), term.Kind));
            }
        }
    }

    private void NoteQuery(Query query, Predicate[] predicates)
    {
        Dictionary<VariableTerm, int> bound = [];
        foreach (var predicate in predicates)
        {
            NoteConstants(predicate);
            foreach (var (variable, column) in VariableColumns.Of(predicate))
            {
                bound.TryAdd(variable, ItemOf(column));
                _groups.Merge(ItemOf(column), bound[variable]);
            }
        }

        foreach (var expression in query.Expressions)
        {
            NoteExpression(expression, bound);
        }
    }

    private void NoteExpression(Expression expression, Dictionary<VariableTerm, int> bound)
    {
        var isShort = expression.AllOps().Sum(op => op is ValueOp value ? value.Term.Weight : 1) <= MostWeightTried;
        foreach (var variable in expression.FreeVariables().Where(bound.ContainsKey))
        {
            var mayTry = isShort && _trials.Spent < MaxTrialSteps;
            _tests.Add((bound[variable], mayTry ? FindFittingKinds(expression, variable) : PossibleValues.AllKinds));
        }

        // As in $now < $expiry, where what is known of one holds for the other.
        if (
            expression.Ops is [ValueOp { Term: VariableTerm one }, ValueOp { Term: VariableTerm other }, BinaryOp op]
            && Operators.Spell(op).Precedence == Precedence.Comparison
            && bound.TryGetValue(one, out var oneItem)
            && bound.TryGetValue(other, out var otherItem)
        )
        {
            _groups.Merge(oneItem, otherItem);
        }
    }

    private TermKind[] FindFittingKinds(Expression expression, VariableTerm variable) =>
        Array.FindAll(PossibleValues.AllKinds, kind =>
        {
            var variables = ImmutableDictionary<VariableTerm, PossibleValues>.Empty;
            return _checker.Check(expression, variables.Add(variable, PossibleValues.Of(kind))).Count == 0;
        });
}
