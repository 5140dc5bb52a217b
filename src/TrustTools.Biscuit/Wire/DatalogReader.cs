using Google.Protobuf;
using Google.Protobuf.Collections;
using TrustTools.Biscuit.Datalog;
using TrustTools.Text;

namespace TrustTools.Biscuit.Wire;

/// <summary>Turns wire messages into the Datalog model, refusing whatever the evaluator must never meet.</summary>
internal sealed class DatalogReader(long maxExpandedLength)
{
    private long _expandedLength;

    public SymbolTable Symbols
    {
        get => field ??= new();
        set;
    }

    /// <summary>Reads a signed block's content, and adds its declarations to <see cref="Symbols"/>.</summary>
    public (DatalogBlock Datalog, int Version) ReadBlock(ByteString content, TrustPublicKey? externalKey)
    {
        var (block, version) = ReadBack(content, externalKey);
        var needed = BlockVersion.ToRead(block);
        if (needed > version)
        {
            throw new MalformedException($"it claims Datalog version {version}, but needs version {needed}");
        }

        return (block, version);
    }

    /// <summary>
    /// Only for a block that was just written here: its version was worked out from its Datalog, so it is believed.
    /// </summary>
    public (DatalogBlock Datalog, int Version) ReadBack(ByteString content, TrustPublicKey? externalKey)
    {
        var message = Messages.Parse(BlockMessage.Parser, content.Span);
        var version = BlockVersion.Supported(message.Version);
        Symbols.Declare(message.Symbols, message.Keys);
        var block = Read(message.Facts, message.Rules, message.Checks, message.Scopes) with
        {
            Context = message.HasContext ? Messages.ReadText(message.Context) : null,
            ExternalKey = externalKey,
        };
        return (block, version);
    }

    public DatalogBlock Read(
        RepeatedField<FactMessage> facts,
        RepeatedField<RuleMessage> rules,
        RepeatedField<AlternativesMessage> checks,
        RepeatedField<ScopeMessage> scopes
    ) => new(facts.Map(ReadFact), rules.Map(ReadRule), checks.Map(ReadCheck), [], scopes.Map(ReadScope));

    public Predicate ReadFact(FactMessage message) => ReadPredicate(message.Predicate, ReadValue);

    public Policy ReadPolicy(AlternativesMessage message) =>
        message is { HasKind: true, Kind: 0 or 1 }
            ? new Policy(message.Kind == 0, ReadQueries(message))
            : throw Unknown("policy");

    private static MalformedException Unknown(string what) => new($"it has an unknown kind of {what}");

    private Rule ReadRule(RuleMessage message) => new(ReadPredicate(message.Head, ReadTerm), ReadQuery(message));

    private Check ReadCheck(AlternativesMessage message) =>
        Enum.IsDefined((CheckKind)message.Kind)
            ? new Check((CheckKind)message.Kind, ReadQueries(message))
            : throw Unknown("check");

    private Query[] ReadQueries(AlternativesMessage message) =>
        message.Queries.Count > 0
            ? message.Queries.Map(ReadQuery)
            : throw Messages.Missing("the body of a check or policy");

    private Query ReadQuery(RuleMessage message) =>
        message.Body.Count <= Query.MaxPredicates
            ? new Query(
                message.Body.Map(predicate => ReadPredicate(predicate, ReadTerm)),
                message.Expressions.Map(expression => ReadExpression(expression.Ops)),
                message.Scopes.Map(ReadScope)
            )
            : throw new MalformedException($"a body has more than the limit of {Query.MaxPredicates} predicates");

    private Scope ReadScope(ScopeMessage message) =>
        message switch
        {
            { HasKeyIndex: true } => new Scope(ScopeKind.Key, Symbols.Key(message.KeyIndex)),
            { HasKind: true, Kind: 0 or 1 } => new Scope((ScopeKind)message.Kind),
            _ => throw Unknown("scope"),
        };

    private Predicate ReadPredicate(PredicateMessage? message, Func<TermMessage, Term> readTerm) =>
        message is { HasName: true }
            ? new Predicate(ReadSymbol(message.Name).Value, message.Terms.Map(readTerm))
            : throw Messages.Missing("a predicate or its name");

    private Expression ReadExpression(RepeatedField<OpMessage> ops)
    {
        var expression = new Expression(ops.Map(ReadOp));
        if (!expression.IsWellFormed())
        {
            throw new MalformedException("an expression's operators do not fit its operands");
        }

        return expression;
    }

    private Op ReadOp(OpMessage message) =>
        message switch
        {
            { Value: { } term } => new ValueOp(ReadTerm(term)),
            { Unary: { HasKind: true, Kind: >= 0 and <= (int)UnaryKind.Extern } op } => new UnaryOp(
                (UnaryKind)op.Kind,
                ReadFunction(op, (int)UnaryKind.Extern)
            ),
            { Binary: { HasKind: true, Kind: >= 0 and <= (int)BinaryKind.TryOr } op } => new BinaryOp(
                (BinaryKind)op.Kind,
                ReadFunction(op, (int)BinaryKind.Extern)
            ),
            { Closure: { Parameters: [] } closure } => new ClosureOp(null, ReadExpression(closure.Ops)),
            { Closure: { Parameters: [var parameter] } closure } => new ClosureOp(
                ReadVariable(parameter),
                ReadExpression(closure.Ops)
            ),
            _ => throw Unknown("operation"),
        };

    private string? ReadFunction(OperatorMessage op, int externKind)
    {
        var isHostCall = op.Kind == externKind;
        if (op.HasFunction != isHostCall)
        {
            throw new MalformedException("a function name belongs with host calls and nothing else");
        }

        return isHostCall ? ReadSymbol(op.Function).Value : null;
    }

    private Term ReadTerm(TermMessage message) =>
        message.HasVariable ? ReadVariable(message.Variable) : ReadValue(message);

    private VariableTerm ReadVariable(uint symbol) => new(ReadSymbol(symbol).Value);

    private Term ReadValue(TermMessage? message) =>
        message?.ContentCase switch
        {
            TermMessage.ContentOneofCase.Variable => throw new MalformedException(
                "a fact, set, array or map holds a variable"
            ),
            TermMessage.ContentOneofCase.Integer => new IntegerTerm(message.Integer),
            TermMessage.ContentOneofCase.Symbol => ReadSymbol(message.Symbol),
            TermMessage.ContentOneofCase.Date => new DateTerm(message.Date),
            TermMessage.ContentOneofCase.Bytes => new BytesTerm(message.Bytes.ToByteArray()),
            TermMessage.ContentOneofCase.Truth => BoolTerm.Of(message.Truth),
            TermMessage.ContentOneofCase.Null => NullTerm.Instance,
            TermMessage.ContentOneofCase.Set => ReadSet(message.Set.Items.Map(ReadValue)),
            TermMessage.ContentOneofCase.Array => new ArrayTerm(message.Array.Items.Map(ReadValue)),
            TermMessage.ContentOneofCase.Map => new MapTerm(
                message.Map.Entries.Select(entry => (ReadMapKey(entry.Key), ReadValue(entry.Value)))
            ),
            _ => throw Unknown("term"),
        };

    private static SetTerm ReadSet(Term[] items) =>
        SetTerm.FindProblem(items) is { } problem ? throw new MalformedException(problem) : new SetTerm(items);

    private Term ReadMapKey(MapKeyMessage? message) =>
        message switch
        {
            { HasInteger: true } => new IntegerTerm(message.Integer),
            { HasSymbol: true } => ReadSymbol(message.Symbol),
            _ => throw Unknown("map key"),
        };

    // A few bytes can refer to a huge symbol again and again, so the size on the wire does not bound the work of
    // sorting or printing.
    private StringTerm ReadSymbol(ulong index)
    {
        var symbol = Symbols.Symbol(index);
        _expandedLength += symbol.Value.Length;
        return _expandedLength <= maxExpandedLength
            ? symbol
            : throw new MalformedException(
                $"its strings expand to more than the limit of {Display.Count(maxExpandedLength, "character")}"
            );
    }
}
