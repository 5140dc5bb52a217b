using Google.Protobuf;
using TrustTools.Biscuit.Datalog;

namespace TrustTools.Biscuit.Wire;

/// <summary>Turns the Datalog model into wire messages, adding new strings and keys to a table.</summary>
internal sealed class DatalogWriter(SymbolTable symbols)
{
    private static readonly Predicate QueryHead = new("query", []);

    public ByteString WriteBlock(DatalogBlock block) => WriteBlock(block, BlockVersion.ToWrite(block));

    /// <param name="version">What <see cref="BlockVersion.ToWrite"/> gave for this block.</param>
    public ByteString WriteBlock(DatalogBlock block, int version)
    {
        var known = symbols.Size;
        var message = new BlockMessage
        {
            Version = (uint)version,
            Facts = { Array.ConvertAll(block.Facts, WriteFact) },
            Rules = { Array.ConvertAll(block.Rules, WriteRule) },
            Checks = { Array.ConvertAll(block.Checks, WriteCheck) },
            Scopes = { Array.ConvertAll(block.Scopes, WriteScope) },
            Symbols = { symbols.SymbolsFrom(known.Symbols) },
            Keys = { symbols.KeysFrom(known.Keys) },
        };
        if (block.Context is not null)
        {
            message.Context = ByteString.CopyFromUtf8(block.Context);
        }

        return message.ToByteString();
    }

    public FactMessage WriteFact(Predicate fact) => new() { Predicate = WritePredicate(fact) };

    public RuleMessage WriteRule(Rule rule) => WriteRule(rule.Head, rule.Body);

    public AlternativesMessage WriteCheck(Check check)
    {
        var message = WriteQueries(check);

        // Version 3 readers refuse the field even when it is zero.
        if (check.Kind != CheckKind.If)
        {
            message.Kind = (int)check.Kind;
        }

        return message;
    }

    public AlternativesMessage WritePolicy(Policy policy)
    {
        var message = WriteQueries(policy);
        message.Kind = policy.Allows ? 0 : 1;
        return message;
    }

    public ScopeMessage WriteScope(Scope scope) =>
        scope.Key is null ? new() { Kind = (int)scope.Kind } : new() { KeyIndex = symbols.Intern(scope.Key) };

    private AlternativesMessage WriteQueries(Statement statement) =>
        new() { Queries = { Array.ConvertAll(statement.Queries, query => WriteRule(QueryHead, query)) } };

    private RuleMessage WriteRule(Predicate head, Query body) =>
        new()
        {
            Head = WritePredicate(head),
            Body = { Array.ConvertAll(body.Predicates, WritePredicate) },
            Expressions =
            {
                Array.ConvertAll(body.Expressions, expression => new ExpressionMessage
                {
                    Ops = { Array.ConvertAll(expression.Ops, WriteOp) },
                }),
            },
            Scopes = { Array.ConvertAll(body.Scopes, WriteScope) },
        };

    private PredicateMessage WritePredicate(Predicate predicate) =>
        new() { Name = symbols.Intern(predicate.Name), Terms = { Array.ConvertAll(predicate.Terms, WriteTerm) } };

    private OpMessage WriteOp(Op op) =>
        op switch
        {
            ValueOp value => new() { Value = WriteTerm(value.Term) },
            UnaryOp unary => new() { Unary = WriteOperator((int)unary.Kind, unary.Function) },
            BinaryOp binary => new() { Binary = WriteOperator((int)binary.Kind, binary.Function) },
            _ => new() { Closure = WriteClosure((ClosureOp)op) },
        };

    private OperatorMessage WriteOperator(int kind, string? function) =>
        function is null ? new() { Kind = kind } : new() { Kind = kind, Function = symbols.Intern(function) };

    private ClosureMessage WriteClosure(ClosureOp closure) =>
        new()
        {
            Parameters = { closure.Parameter is null ? [] : new[] { symbols.Intern(closure.Parameter.Name) } },
            Ops = { Array.ConvertAll(closure.Body.Ops, WriteOp) },
        };

    private TermMessage WriteTerm(Term term) =>
        term switch
        {
            VariableTerm variable => new() { Variable = symbols.Intern(variable.Name) },
            IntegerTerm integer => new() { Integer = integer.Value },
            StringTerm text => new() { Symbol = symbols.Intern(text.Value) },
            DateTerm date => new() { Date = date.UnixSeconds },
            BytesTerm bytes => new() { Bytes = ByteString.CopyFrom(bytes.Value) },
            BoolTerm truth => new() { Truth = truth.Value },
            SetTerm set => new() { Set = new() { Items = { Array.ConvertAll(set.Items, WriteTerm) } } },
            ArrayTerm array => new() { Array = new() { Items = { Array.ConvertAll(array.Items, WriteTerm) } } },
            MapTerm map => new()
            {
                Map = new()
                {
                    Entries =
                    {
                        map.Entries.Select(entry => new MapEntryMessage
                        {
                            Key = WriteMapKey(entry.Key),
                            Value = WriteTerm(entry.Value),
                        }),
                    },
                },
            },
            _ => new() { Null = new() },
        };

    private MapKeyMessage WriteMapKey(Term key) =>
        key is StringTerm text
            ? new() { Symbol = symbols.Intern(text.Value) }
            : new() { Integer = ((IntegerTerm)key).Value };
}
