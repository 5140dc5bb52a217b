using TrustTools.Biscuit.Datalog;

namespace TrustTools.Biscuit.Wire;

/// <summary>Which Datalog version a block needs. Writing the lowest that fits lets older verifiers read it.</summary>
internal static class BlockVersion
{
    public const int V30 = 3;
    public const int V31 = 4;
    public const int V32 = 5;
    public const int V33 = 6;

    public static int ToWrite(DatalogBlock block) => UsesCollections(block) ? V33 : ToRead(block);

    /// <summary>Leaves out arrays, maps and <c>.get()</c>, which the reference implementation writes under any version.</summary>
    public static int ToRead(DatalogBlock block)
    {
        if (block.Checks.Any(check => check.Kind == CheckKind.Reject) || Ops(block).Any(IsNewInV33) || Terms(block).Any(IsNull))
        {
            return V33;
        }

        var needsV31 = block.Scopes.Length > 0
            || Queries(block).Any(query => query.Scopes.Length > 0)
            || block.Checks.Any(check => check.Kind == CheckKind.All)
            || Ops(block).Any(op => op is BinaryOp { Kind: BinaryKind.BitwiseAnd or BinaryKind.BitwiseOr or BinaryKind.BitwiseXor or BinaryKind.StrictNotEqual });
        return block.ExternalKey is not null ? V32 : needsV31 ? V31 : V30;
    }

    public static int Supported(uint version) => version is >= V30 and <= V33
        ? (int)version
        : throw new MalformedException($"it has Datalog version {version}, and only {V30} to {V33} are supported");

    private static bool UsesCollections(DatalogBlock block) =>
        Ops(block).Any(op => op is BinaryOp { Kind: BinaryKind.Get }) || Terms(block).Any(term => term is ArrayTerm or MapTerm or SetTerm { Items: [CollectionTerm, ..] });

    private static bool IsNewInV33(Op op) =>
        op is ClosureOp or UnaryOp { Kind: UnaryKind.TypeOf or UnaryKind.Extern } or BinaryOp { Kind: BinaryKind.Equal or BinaryKind.NotEqual or BinaryKind.Extern };

    private static bool IsNull(Term term) => term is NullTerm or SetTerm { Items: [NullTerm] };

    private static IEnumerable<Query> Queries(DatalogBlock block) => block.Statements.SelectMany(statement => statement.Queries);

    // A closure already decides the version, so there is no need to look inside one.
    private static IEnumerable<Op> Ops(DatalogBlock block) => Queries(block).SelectMany(query => query.Expressions).SelectMany(expression => expression.Ops);

    private static IEnumerable<Term> Terms(DatalogBlock block) =>
        block.Facts.Concat(block.Rules.Select(rule => rule.Head)).Concat(Queries(block).SelectMany(query => query.Predicates))
            .SelectMany(predicate => predicate.Terms)
            .Concat(Ops(block).OfType<ValueOp>().Select(op => op.Term));
}
