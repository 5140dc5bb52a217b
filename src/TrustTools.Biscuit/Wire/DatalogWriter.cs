using Google.Protobuf;
using TrustTools.Biscuit.Datalog;

namespace TrustTools.Biscuit.Wire;

/// <summary>Turns the Datalog model into wire messages, adding new strings and keys to a table.</summary>
internal sealed class DatalogWriter(SymbolTable symbols)
{
    private static readonly Predicate QueryHead = new("query", []);

    public ByteString WriteBlock(DatalogBlock block)
    {
        var known = symbols.Size;
        var message = new BlockMessage
        {
            Version = (uint)BlockVersion.ToWrite(block),
            Facts = { block.Facts.Select(WriteFact) },
            Rules = { block.Rules.Select(WriteRule) },
            Checks = { block.Checks.Select(WriteCheck) },
            Scopes = { block.Scopes.Select(WriteScope) },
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

    public ScopeMessage WriteScope(Scope scope) => scope.Key is null ? new() { Kind = (int)scope.Kind } : new() { KeyIndex = symbols.Intern(scope.Key) };

    private AlternativesMessage WriteQueries(Statement statement) => new() { Queries = { statement.Queries.Select(query => WriteRule(QueryHead, query)) } };

    private RuleMessage WriteRule(Predicate head, Query body) => new()
    {
        Head = WritePredicate(head),
        Body = { body.Predicates.Select(WritePredicate) },
        Expressions = { body.Expressions.Select(expression => new ExpressionMessage { Ops = { expression.Ops.Select(WriteOp) } }) },
        Scopes = { body.Scopes.Select(WriteScope) },
    };

    private PredicateMessage WritePredicate(Predicate predicate) => new() { Name = symbols.Intern(predicate.Name), Terms = { predicate.Terms.Select(WriteTerm) } };

    private OpMessage WriteOp(Op op) => op switch
    {
        ValueOp value => new() { Value = WriteTerm(value.Term) },
        UnaryOp unary => new() { Unary = WriteOperator((int)unary.Kind, unary.Function) },
        BinaryOp binary => new() { Binary = WriteOperator((int)binary.Kind, binary.Function) },
        _ => new() { Closure = WriteClosure((ClosureOp)op) },
    };

    private OperatorMessage WriteOperator(int kind, string? function) =>
        function is null ? new() { Kind = kind } : new() { Kind = kind, Function = symbols.Intern(function) };

    private ClosureMessage WriteClosure(ClosureOp closure) => new()
    {
        Parameters = { closure.Parameter is null ? [] : new[] { symbols.Intern(closure.Parameter.Name) } },
        Ops = { closure.Body.Ops.Select(WriteOp) },
    };

    private TermMessage WriteTerm(Term term) => term switch
    {
        VariableTerm variable => new() { Variable = symbols.Intern(variable.Name) },
        IntegerTerm integer => new() { Integer = integer.Value },
        StringTerm text => new() { Symbol = symbols.Intern(text.Value) },
        DateTerm date => new() { Date = date.UnixSeconds },
        BytesTerm bytes => new() { Bytes = ByteString.CopyFrom(bytes.Value) },
        BoolTerm truth => new() { Truth = truth.Value },
        SetTerm set => new() { Set = new() { Items = { set.Items.Select(WriteTerm) } } },
        ArrayTerm array => new() { Array = new() { Items = { array.Items.Select(WriteTerm) } } },
        MapTerm map => new() { Map = new() { Entries = { map.Entries.Select(entry => new MapEntryMessage { Key = WriteMapKey(entry.Key), Value = WriteTerm(entry.Value) }) } } },
        _ => new() { Null = new() },
    };

    private MapKeyMessage WriteMapKey(Term key) =>
        key is StringTerm text ? new() { Symbol = symbols.Intern(text.Value) } : new() { Integer = ((IntegerTerm)key).Value };
}
