using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Syntax;
using TrustTools.Formatting;

namespace TrustTools.Biscuit.Formatting;

/// <summary>
/// Gives each use of a parameter a value that parses. A set holds one type, so it takes the type of a literal beside
/// it.
/// </summary>
internal sealed class StandInParameters : IParameterSource
{
    private static readonly TrustPublicKey AnyKey = TrustPrivateKey.Generate(TrustKeyAlgorithm.Ed25519).PublicKey;

    // The brackets around each use, in the order in which the parser asks.
    private readonly Queue<Brackets> _uses = [];

    public StandInParameters(Token[] code)
    {
        var open = new Stack<Brackets>([new Brackets()]);
        for (var i = 0; i < code.Length; i++)
        {
            if (code.AsSpan(i) is [{ Text: "{" }, var name, { Text: "}" }, ..] && IsParameterName(name.Text))
            {
                _uses.Enqueue(open.Peek());
                i += 2;
                continue;
            }

            if (i > 0 && code[i - 1].Text is "{" or ",")
            {
                open.Peek().FirstLiteral ??= code[i].Text;
            }

            if (code[i].Role == TokenRole.Open)
            {
                open.Push(new Brackets());
            }
            else if (code[i].Role == TokenRole.Close && open.Count > 1)
            {
                open.Pop();
            }
        }
    }

    public Term FindTerm(string name) =>
        NextNeighbour() switch
        {
            "true" or "false" => BoolTerm.True,
            "null" => NullTerm.Instance,
            "[" => new ArrayTerm([]),
            "{" => new MapTerm([]),
            ['h', 'e', 'x', ':', ..] => new BytesTerm([]),
            ['-' or (>= '0' and <= '9'), ..] number => DateText.StartsAt(number, 0)
                ? new DateTerm(0)
                : new IntegerTerm(0),
            _ => new StringTerm(name),
        };

    public TrustPublicKey FindKey(string name)
    {
        NextNeighbour();
        return AnyKey;
    }

    private static bool IsParameterName(string text) =>
        char.IsLetter(text[0]) && text is not ("true" or "false" or "null" or ['h', 'e', 'x', ':', ..]);

    private string? NextNeighbour() => _uses.TryDequeue(out var brackets) ? brackets.FirstLiteral : null;

    private sealed class Brackets
    {
        public string? FirstLiteral { get; set; }
    }
}
