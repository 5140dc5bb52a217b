using CsCheck;
using TrustTools.Biscuit;
using TrustTools.Biscuit.Doubts;
using TrustTools.Biscuit.Evaluation;
using TrustTools.Biscuit.Tokens;
using TrustTools.Decisions;

namespace TrustTools.Tests.Biscuit;

public class SlipTests
{
    private const int ColumnCount = 3;

    // Two values of one type, each written as it is meant and as a slip would give it.
    private static readonly (string Clean, string Slipped)[][] Domains =
    [
        [("22", "\"22\""), ("80", "\"080\"")],
        [("\"22\"", "22"), ("\"80\"", "80")],
        [("true", "\"True\""), ("false", "\"false\"")],
        [("\"True\"", "true"), ("\"false\"", "false")],
        [("2030-01-01T00:00:00Z", "\"2030-01-01\""), ("2031-01-01T00:00:00Z", "\"2031-01-01T01:00:00+01:00\"")],
        [("hex:0a", "\"0A\""), ("hex:ff", "\"ff\"")],
    ];

    // N is a fact's name, X a variable and V a value of its type.
    private static readonly Gen<Condition> Conditions = Gen.Select(
        Seeded.Pick(
            "N(V)",
            "N(X), X == V",
            "N(X), X != V",
            "N(X), [V].contains(X)",
            "N(X), ![V].contains(X)",
            "N(X), [V].any($item -> $item == X)",
            "N(X), (X === V).try_or(false)",
            "N(X), listed_N(X)",
            "derived_N(V)"
        ),
        Gen.Int[0, ColumnCount - 1],
        Gen.Int[0, 1],
        (form, column, value) => new Condition(form, column, value)
    );

    private static readonly Gen<Cell> Cells = Gen.Select(
        Gen.Int[0, Domains.Length - 1],
        Gen.Int[0, 1],
        Gen.Bool,
        Gen.Bool,
        (domain, value, slipsName, slipsType) => new Cell(domain, value, slipsName, slipsType)
    );

    private static readonly Gen<Scenario> Scenarios = Gen.Select(
        Cells.Array[ColumnCount],
        Statements("deny if", "deny if", "allow if", "reject if", "check if", "check all").Array[1, 3],
        Statements("reject if", "check if", "check all").Array[0, 1],
        (cells, authorizer, block) => Scenario.Of(cells, authorizer, block)
    );

    [Fact]
    public void ASlippedRequestIsNeverAllowedWhereTheCleanOneIsRefused()
    {
        var caught = 0;
        Scenarios.Check(3000, scenario =>
        {
            var clean = Evaluate(scenario, scenario.CleanFacts);
            var slipped = Evaluate(scenario, scenario.SlippedFacts);
            var judged = Judge(scenario, scenario.SlippedFacts);

            Assert.False(judged.Allowed && !clean.Allowed);
            Assert.True(slipped.Allowed || judged.Outcome == slipped.Outcome);
            Assert.Equal(clean.Outcome, Judge(scenario, scenario.CleanFacts).Outcome);
            caught += slipped.Allowed && !clean.Allowed ? 1 : 0;
        });

        Assert.InRange(caught, 100, 3000);
    }

    [Fact]
    public void ARequestWithNoNearMissSpendsNoFurtherStep()
    {
        var blocked = string.Concat(Enumerable.Range(1000, 5000).Select(port => $"blocked({port});"));
        var scenario = new Scenario(blocked + "deny if port($p), blocked($p); allow if true;", "", "port(\"22\");", "");

        var judged = Judge(scenario, scenario.CleanFacts);

        Assert.True(judged.Allowed);
        Assert.Equal(Evaluate(scenario, scenario.CleanFacts).World.Budget.Spent, judged.World.Budget.Spent);
    }

    [Fact]
    public void AnInvalidTokenKeepsItsRequestButNoRevocationId()
    {
        var token = Biscuits.Mint("user(1);");
        var stranger = TrustPrivateKey.Generate(TrustKeyAlgorithm.Ed25519);
        var context = ContextOf("allow if true;", "port(22);");

        var invalid = new BiscuitVerifier(new RootKeys([stranger.PublicKey]), context).Authorize(() => token.Chain);
        var valid = new BiscuitVerifier(new RootKeys([Biscuits.Root.PublicKey]), context).Authorize(() => token.Chain);

        Assert.Equal(Outcome.Invalid, invalid.Outcome);
        Assert.Equal(["port", "time"], ((BiscuitRefusal)invalid).Attempt.Facts.Select(fact => fact.Name));
        Assert.Empty(((BiscuitRefusal)invalid).Attempt.RevocationIds);
        Assert.Equal(token.RevocationIds, ((BiscuitDecision)valid).Attempt.RevocationIds);
    }

    private static Gen<Line> Statements(params string[] openings) =>
        Gen.Select(Seeded.Pick(openings), Conditions.Array[1, 2], (opening, body) => new Line(opening, body));

    private static RequestContext ContextOf(string authorizer, string facts) =>
        new(PreparedAuthorizer.ForManyRequests(Biscuits.Authorizer(authorizer)))
        {
            Facts = Biscuits.Block(facts).Facts,
        };

    private static BiscuitDecision Evaluate(Scenario scenario, string facts) =>
        BiscuitDecision.Reach(
            ContextOf(scenario.Authorizer, facts)
                .CreateWorld([Biscuits.Block(scenario.Block)], DateTimeOffset.UnixEpoch)
        );

    private static BiscuitDecision Judge(Scenario scenario, string facts) =>
        (BiscuitDecision)
            new RequestJudge(
                ContextOf(scenario.Authorizer, facts),
                [Biscuits.Block(scenario.Block)],
                DateTimeOffset.UnixEpoch
            ).Decide();

    private sealed record Cell(int Domain, int Value, bool SlipsName, bool SlipsType)
    {
        public string Clean(int column) => $"c{column}({Domains[Domain][Value].Clean});";

        public string Slipped(int column)
        {
            var name = SlipsName ? "C" : "c";
            var (clean, slipped) = Domains[Domain][Value];
            return $"{name}{column}({(SlipsType ? slipped : clean)});";
        }

        public string Definitions(int column) =>
            $"listed_c{column}({Domains[Domain][0].Clean}); derived_c{column}($x) <- c{column}($x);";
    }

    private sealed record Condition(string Form, int Column, int Value)
    {
        public string Print(Cell[] cells) =>
            Form.Replace("N", $"c{Column}", StringComparison.Ordinal)
                .Replace("X", $"$x{Column}", StringComparison.Ordinal)
                .Replace("V", Domains[cells[Column].Domain][Value].Clean, StringComparison.Ordinal);
    }

    private sealed record Line(string Opening, Condition[] Body)
    {
        public string Print(Cell[] cells) => $"{Opening} {string.Join(", ", Body.Select(part => part.Print(cells)))};";
    }

    private sealed record Scenario(string Authorizer, string Block, string CleanFacts, string SlippedFacts)
    {
        public static Scenario Of(Cell[] cells, Line[] authorizer, Line[] block)
        {
            var definitions = cells.Select((cell, column) => cell.Definitions(column));
            return new Scenario(
                string.Concat(definitions.Concat(authorizer.Select(line => line.Print(cells)))) + "allow if true;",
                string.Concat(block.Select(line => line.Print(cells))),
                string.Concat(cells.Select((cell, column) => cell.Clean(column))),
                string.Concat(cells.Select((cell, column) => cell.Slipped(column)))
            );
        }
    }
}
