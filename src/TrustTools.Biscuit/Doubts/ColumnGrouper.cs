using TrustTools.Biscuit.Datalog;

namespace TrustTools.Biscuit.Doubts;

/// <summary>
/// Works out, from the Datalog of one block or authorizer, which columns and constants can meet in a join or a
/// comparison. Each is a node, and nodes that can meet are merged. A collection shares one node with its items.
/// </summary>
internal sealed class ColumnGrouper
{
    private readonly DisjointSets _nodes = new();
    private readonly Dictionary<Column, int> _columns = [];
    private readonly List<(int Node, Term Item)> _values = [];
    private readonly List<(int Node, Term Item)> _literals = [];
    private readonly List<(int Node, TermKind Item)> _neededKinds = [];
    private Dictionary<VariableTerm, int> _variables = [];

    // Elsewhere an operand of the wrong type is an error, which allows nothing.
    private bool _hidesTypeErrors;

    private ColumnGrouper() { }

    public static Dictionary<Column, ColumnGroup> Group(DatalogBlock datalog, int block)
    {
        var grouper = new ColumnGrouper();
        foreach (var fact in datalog.Facts)
        {
            grouper.AddPredicate(fact, isInBody: false);
        }

        foreach (var statement in datalog.Statements)
        {
            grouper.AddStatement(statement);
        }

        return grouper.Finish(block);
    }

    private Dictionary<Column, ColumnGroup> Finish(int block)
    {
        var values = ByRoot(_values);
        var literals = ByRoot(_literals);
        var neededKinds = ByRoot(_neededKinds);
        var groups = _columns
            .Values.Select(_nodes.RootOf)
            .Distinct()
            .ToDictionary(
                root => root,
                root => new ColumnGroup(block, values[root], literals[root], neededKinds[root])
            );
        return _columns.ToDictionary(column => column.Key, column => groups[_nodes.RootOf(column.Value)]);
    }

    private ILookup<int, T> ByRoot<T>(List<(int Node, T Item)> entries) =>
        entries.ToLookup(entry => _nodes.RootOf(entry.Node), entry => entry.Item);

    private void AddStatement(Statement statement)
    {
        foreach (var query in statement.Queries)
        {
            _variables = [];
            foreach (var predicate in query.Predicates)
            {
                AddPredicate(predicate, isInBody: true);
            }

            foreach (var expression in query.Expressions)
            {
                _hidesTypeErrors = expression.AllOps().Any(op => op is BinaryOp { Kind: BinaryKind.TryOr });
                AddExpression(expression);
            }
        }

        if (statement is Rule rule)
        {
            AddPredicate(rule.Head, isInBody: false);
        }
    }

    private void AddPredicate(Predicate predicate, bool isInBody)
    {
        for (var position = 0; position < predicate.Terms.Length; position++)
        {
            var column = NodeOf(_columns, Column.Of(predicate, position));
            if (predicate.Terms[position] is VariableTerm variable)
            {
                _nodes.Merge(NodeOf(_variables, variable), column);
            }
            else
            {
                AddConstant(column, predicate.Terms[position], isInBody);
            }
        }
    }

    private void AddConstant(int node, Term constant, bool isInBody)
    {
        _values.Add((node, constant));
        if (isInBody)
        {
            _literals.Add((node, constant));
        }
    }

    private Operand AddExpression(Expression expression)
    {
        var stack = new Stack<Operand>();
        foreach (var op in expression.Ops)
        {
            switch (op)
            {
                case ValueOp { Term: VariableTerm variable }:
                    stack.Push(new Operand(NodeOf(_variables, variable)));
                    break;
                case ValueOp constant:
                    stack.Push(new Operand(_nodes.Add(), constant.Term.Kind));
                    AddConstant(stack.Peek().Node, constant.Term, isInBody: true);
                    break;
                case ClosureOp closure:
                    if (closure.Parameter is not null)
                    {
                        _variables[closure.Parameter] = stack.Peek().Node;
                    }

                    stack.Push(AddExpression(closure.Body));
                    break;
                case UnaryOp unary:
                    stack.Push(AddUnary(unary.Kind, stack.Pop()));
                    break;
                case BinaryOp binary:
                    var right = stack.Pop();
                    stack.Push(AddBinary(binary.Kind, stack.Pop(), right));
                    break;
            }
        }

        return stack.Pop();
    }

    private Operand AddUnary(UnaryKind kind, Operand operand) =>
        kind switch
        {
            UnaryKind.Parentheses => operand,
            UnaryKind.Negate => Calculate(TermKind.Bool, operand, operand),
            UnaryKind.Length => Result(TermKind.Integer),
            _ => Result(null),
        };

    private Operand AddBinary(BinaryKind kind, Operand left, Operand right)
    {
        var knownKind = left.Kind ?? right.Kind;
        switch (kind)
        {
            case BinaryKind.Equal or BinaryKind.NotEqual:
            case BinaryKind.Contains when left.Kind != TermKind.String:
                _nodes.Merge(left.Node, right.Node);
                return Result(TermKind.Bool);
            case BinaryKind.StrictEqual or BinaryKind.StrictNotEqual or BinaryKind.StartsWith or BinaryKind.EndsWith:
                _nodes.Merge(left.Node, right.Node);
                Need(knownKind, left, right);
                return Result(TermKind.Bool);
            case BinaryKind.Contains or BinaryKind.Matches:
                Need(TermKind.String, left, right);
                return Result(TermKind.Bool);
            case BinaryKind.Less or BinaryKind.Greater or BinaryKind.LessOrEqual or BinaryKind.GreaterOrEqual:
                Need(knownKind ?? TermKind.Integer, left, right);
                Need(knownKind ?? TermKind.Date, left, right);
                return Result(TermKind.Bool);
            case BinaryKind.Get when right.Kind == TermKind.Integer:
                // An index is not one of the array's items.
                return new Operand(left.Node);
            case BinaryKind.Get or BinaryKind.Union or BinaryKind.Intersection or BinaryKind.TryOr:
                _nodes.Merge(left.Node, right.Node);
                return new Operand(left.Node);
            case BinaryKind.Add:
                return Calculate(knownKind, left, right);
            case BinaryKind.Subtract or BinaryKind.Multiply or BinaryKind.Divide:
            case BinaryKind.BitwiseAnd or BinaryKind.BitwiseOr or BinaryKind.BitwiseXor:
                return Calculate(TermKind.Integer, left, right);
            case BinaryKind.And or BinaryKind.Or or BinaryKind.EagerAnd or BinaryKind.EagerOr:
                return Calculate(TermKind.Bool, left, right);
            default:
                return Result(null);
        }
    }

    private Operand Calculate(TermKind? kind, Operand left, Operand right)
    {
        Need(kind, left, right);
        return Result(kind);
    }

    private void Need(TermKind? kind, Operand left, Operand right)
    {
        if (_hidesTypeErrors && kind is not null)
        {
            _neededKinds.Add((left.Node, kind.Value));
            _neededKinds.Add((right.Node, kind.Value));
        }
    }

    private Operand Result(TermKind? kind)
    {
        var result = new Operand(_nodes.Add(), kind);
        if (kind is not null)
        {
            _neededKinds.Add((result.Node, kind.Value));
        }

        return result;
    }

    private int NodeOf<TKey>(Dictionary<TKey, int> known, TKey key)
        where TKey : notnull
    {
        if (!known.TryGetValue(key, out var node))
        {
            node = _nodes.Add();
            known.Add(key, node);
        }

        return node;
    }

    /// <summary>A value in an expression, with its type where the text shows it.</summary>
    private readonly record struct Operand(int Node, TermKind? Kind = null);
}
