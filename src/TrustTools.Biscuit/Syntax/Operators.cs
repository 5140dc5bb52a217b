using TrustTools.Biscuit.Datalog;

namespace TrustTools.Biscuit.Syntax;

/// <summary>Loosest first.</summary>
internal enum Precedence
{
    Or,
    And,
    Comparison,
    BitwiseXor,
    BitwiseOr,
    BitwiseAnd,
    Negation,
    Sum,
    Product,
    Method,
}

/// <summary>How each operation is spelt; the parser and the printer share it.</summary>
internal static class Operators
{
    public const string ExternPrefix = "extern::";

    // Longer spellings come before their prefixes. The eager operators of older tokens have no text in the
    // specification; tripling the sign lets them print as something that parses back to the same operation.
    public static readonly (string Text, BinaryKind Kind, Precedence Precedence)[] Infix =
    [
        ("|||", BinaryKind.EagerOr, Precedence.Or),
        ("||", BinaryKind.Or, Precedence.Or),
        ("&&&", BinaryKind.EagerAnd, Precedence.And),
        ("&&", BinaryKind.And, Precedence.And),
        ("===", BinaryKind.StrictEqual, Precedence.Comparison),
        ("!==", BinaryKind.StrictNotEqual, Precedence.Comparison),
        ("==", BinaryKind.Equal, Precedence.Comparison),
        ("!=", BinaryKind.NotEqual, Precedence.Comparison),
        ("<=", BinaryKind.LessOrEqual, Precedence.Comparison),
        (">=", BinaryKind.GreaterOrEqual, Precedence.Comparison),
        ("<", BinaryKind.Less, Precedence.Comparison),
        (">", BinaryKind.Greater, Precedence.Comparison),
        ("^", BinaryKind.BitwiseXor, Precedence.BitwiseXor),
        ("|", BinaryKind.BitwiseOr, Precedence.BitwiseOr),
        ("&", BinaryKind.BitwiseAnd, Precedence.BitwiseAnd),
        ("+", BinaryKind.Add, Precedence.Sum),
        ("-", BinaryKind.Subtract, Precedence.Sum),
        ("*", BinaryKind.Multiply, Precedence.Product),
        ("/", BinaryKind.Divide, Precedence.Product),
    ];

    public static readonly Dictionary<string, Op> Methods = new()
    {
        ["length"] = new UnaryOp(UnaryKind.Length),
        ["type"] = new UnaryOp(UnaryKind.TypeOf),
        ["contains"] = new BinaryOp(BinaryKind.Contains),
        ["starts_with"] = new BinaryOp(BinaryKind.StartsWith),
        ["ends_with"] = new BinaryOp(BinaryKind.EndsWith),
        ["matches"] = new BinaryOp(BinaryKind.Matches),
        ["intersection"] = new BinaryOp(BinaryKind.Intersection),
        ["union"] = new BinaryOp(BinaryKind.Union),
        ["all"] = new BinaryOp(BinaryKind.All),
        ["any"] = new BinaryOp(BinaryKind.Any),
        ["get"] = new BinaryOp(BinaryKind.Get),
        ["try_or"] = new BinaryOp(BinaryKind.TryOr),
    };

    private static readonly Dictionary<Op, (string Text, Precedence Precedence)> Spellings = Infix
        .Select(entry => ((Op)new BinaryOp(entry.Kind), (entry.Text, entry.Precedence)))
        .Concat(Methods.Select(entry => (entry.Value, (entry.Key, Precedence.Method))))
        .Append((new UnaryOp(UnaryKind.Negate), ("!", Precedence.Negation)))
        .ToDictionary();

    public static (string Text, Precedence Precedence) Spell(Op op) =>
        op switch
        {
            UnaryOp { Function: { } name } => (ExternPrefix + DatalogPrinter.Name(name), Precedence.Method),
            BinaryOp { Function: { } name } => (ExternPrefix + DatalogPrinter.Name(name), Precedence.Method),
            _ => Spellings.GetValueOrDefault(op, ("", Precedence.Method)),
        };
}
