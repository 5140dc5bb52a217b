#nullable enable
using TrustTools.Biscuit;
using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Evaluation;
using TrustTools.Biscuit.Graphs;
using TrustTools.Biscuit.Syntax;
using TrustTools.Biscuit.Wire;
using TrustTools.Decisions;
using TrustTools.Text;

namespace TrustTools.Fuzz;

internal static class DatalogReaders
{
    public static readonly EvaluationSettings Settings = new() { MaxSteps = Expect.MaxSteps };

    /// <summary>Between them and the conformance cases, every kind of term, operator and statement.</summary>
    public static string[] Blocks =>
        [
            $"trusting authority, previous, {Samples.OtherKey.PublicKey}; right($r) <- owner($u, $r), user($u) trusting {Samples.P256Key.PublicKey};",
            """v(1, "é\n", 2030-01-01T00:00:00+01:00, hex:00ff, true, null, {1, 2}, {,}, [1, [2]], {"a": 1, 2: [3]}); // note""",
            """check if [1, 2].any($x -> $x * 2 / 1 - 1 >= 3 & 7 | 1 ^ 2), {"a": 1}.get("a").type() == "integer" or (1 / 0).try_or(true);""",
            """check all n($n), !($n < 0) && "ab".matches("^a.$") || {1}.union({2}).intersection({2}).length() !== 0; n(1); n(-2);""",
            """reject if time($t), $t > 2020-01-01T00:00:00Z, "a".extern::f(1), [1].all($p -> $p != null), ("a" + "b").starts_with("a"); /* note */""",
            """e(1, 2); e(2, 3); e($a, $c) <- e($a, $b), e($b, $c); check if e(3, $x), "ab".ends_with("b"), {1}.contains($x); check if time($t), $t <= 2020-01-01T00:00:00Z;""",
        ];

    public static Reader[] Text() =>
        [
            Reader.OfParts(
                "authorizer",
                3,
                parts => Evaluate(parts[0], parts[1..]),
                () =>
                    [
                        .. Samples
                            .Cases("biscuit")
                            .Select(sample => (string[])[sample.Text("authorizer"), .. sample.List("blocks").Take(2)]),
                        .. Blocks.Select(block =>
                            new[]
                            {
                                "user({name}); n({id}); deny if n(0) trusting {key}; allow if user($u);",
                                "time(2026-01-01T00:00:00Z);",
                                block,
                            }
                        ),
                    ]
            ),
            Reader.OfText(
                "rule",
                text => Expect.Stable(PrintRule(text), PrintRule),
                () => ["found($u, 1) <- user($u), $u.length() > 2 trusting previous;"]
            ),
        ];

    public static DatalogBlock Block(string text) => DatalogParser.ParseBlock([new SourceText(text)], new Parameters());

    public static DatalogBlock Authorizer(string text) =>
        DatalogParser.ParseAuthorizer([new SourceText(text)], new Parameters());

    public static void Explain(Decision decision)
    {
        if (Expect.Viewable(decision) is BiscuitDecision evaluated)
        {
            Expect.Drawable(VerdictGraph.Draw(evaluated));
        }
    }

    private static void Evaluate(string authorizerText, string[] blockTexts)
    {
        var (authorizer, blocks) = (Authorizer(authorizerText), Array.ConvertAll(blockTexts, Block));
        Expect.Stable(DatalogPrinter.Print(authorizer), text => DatalogPrinter.Print(Authorizer(text)));
        foreach (var block in blocks)
        {
            var printed = DatalogPrinter.Print(block);
            Expect.Stable(printed, text => DatalogPrinter.Print(Block(text)));
            Expect.Try(() =>
                Expect.That(
                    printed
                        == DatalogPrinter.Print(
                            BiscuitReaders.ReadBlock(new DatalogWriter(new SymbolTable()).WriteBlock(block))
                        ),
                    "a block says the same after it is encoded"
                )
            );
        }

        Explain(BiscuitDecision.Reach(new World(blocks, new PreparedAuthorizer(authorizer), [], Settings)));
    }

    private static string PrintRule(string text) =>
        DatalogPrinter.Print(DatalogParser.ParseRule(new SourceText(text), new Parameters()));

    private sealed class Parameters : IParameterSource
    {
        public Term? FindTerm(string name) =>
            name switch
            {
                "name" => new StringTerm("\"); a(\""),
                "id" => new IntegerTerm(long.MinValue),
                _ => null,
            };

        public TrustPublicKey? FindKey(string name) => name == "key" ? Samples.OtherKey.PublicKey : null;
    }
}
