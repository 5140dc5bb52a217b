using CsCheck;
using TrustTools.Biscuit;
using TrustTools.Biscuit.Declarations;
using TrustTools.Biscuit.Doubts;
using TrustTools.Biscuit.Evaluation;
using TrustTools.Decisions;

namespace TrustTools.Tests.Biscuit;

public class DeclarationTests
{
    private const int Samples = 3000;

    private const string Lines = """
        // trusttools: request operation("read" | "write"), port(integer)?, secure(bool)?, tag(string)*
        // trusttools: token user(string), group(string)*

        """;

    private const string Definitions = """grant("staff", "read"); may($o) <- group($g), grant($g, $o);""";

    private static readonly Gen<string> Conditions = Seeded.Pick(
        """operation("read")""",
        """operation("write")""",
        "operation($o), may($o)",
        "port(22)",
        "port($p), $p > 100",
        "secure(true)",
        "secure($s), !$s",
        """tag("22")""",
        """user("ann")""",
        """group("staff")""",
        "extra(1)",
        "time($t), $t < 2020-01-01T00:00:00Z",
        "true"
    );

    private static readonly Gen<string> Statements = Gen.Select(
        Seeded.Pick("allow if", "allow if", "deny if", "check if", "reject if"),
        Conditions.Array[1, 2],
        (opening, body) => $"{opening} {string.Join(", ", body)};"
    );

    // Each is one cell as it is meant, and as a CSV row would give it.
    private static readonly Gen<(string Typed, string AsText)[]> Requests = Gen.Select(
        Seeded.Pick(
            ("""operation("read");""", """Operation("read");"""),
            ("""operation("write");""", """OPERATION("write");""")
        ),
        Seeded.Pick(("port(22);", """Port(" 22");"""), ("port(443);", """port("443");"""), ("", """port("");""")),
        Seeded.Pick(("secure(true);", """secure("True");"""), ("secure(false);", """Secure("FALSE");"""), ("", "")),
        Seeded.Pick(("""tag("22"); tag("x");""", """Tag("22"); TAG("x");"""), ("", "")),
        (operation, port, secure, tags) => new[] { operation, port, secure, tags }
    );

    // Each with whether the declaration admits it beside user("ann").
    private static readonly Gen<(string Datalog, bool IsAdmitted)> TokenStatements = Gen.Frequency(
        (
            3,
            Seeded
                .Pick(
                    """group("staff");""",
                    """group("guests");""",
                    """user("ann");""",
                    "extra(1);",
                    """group($u) <- user($u);""",
                    """check if operation("read");"""
                )
                .Select(datalog => (datalog, true))
        ),
        (
            1,
            Seeded
                .Pick(
                    """operation("read");""",
                    """may("write");""",
                    """grant("guests", "write");""",
                    "time(2019-01-01T00:00:00Z);",
                    "port(22) <- absent(1);",
                    """user("bob");""",
                    "group(1);",
                    "group(1) <- user($u);",
                    """user("bob") <- user("ann");"""
                )
                .Select(datalog => (datalog, false))
        )
    );

    private static readonly Gen<Scenario> Scenarios = Gen.Select(
        Statements.Array[1, 4],
        TokenStatements.Array[0, 3],
        Requests,
        (policy, token, request) =>
            new Scenario(
                Definitions + string.Concat(policy),
                """user("ann");""" + string.Concat(token.Select(statement => statement.Datalog)),
                token.All(statement => statement.IsAdmitted),
                string.Concat(request.Select(cell => cell.Typed)),
                string.Concat(request.Select(cell => cell.AsText))
            )
    );

    [Fact]
    public void ADeclarationNeverAllowsAWellTypedRequestThatThePolicyWithoutItRefuses()
    {
        List<(Outcome Without, Outcome With)> seen = [];
        Scenarios.Check(Samples, scenario =>
        {
            var without = Decide(scenario.Policy, scenario.Token, scenario.TypedFacts);
            var with = Decide(Lines + scenario.Policy, scenario.Token, scenario.TypedFacts);

            Assert.False(with == Outcome.Allowed && without != Outcome.Allowed);
            Assert.Equal(scenario.IsTokenAdmitted ? without : Outcome.Invalid, with);
            seen.Add((without, with));
        });

        Assert.InRange(seen.Count(pair => pair == (Outcome.Allowed, Outcome.Allowed)), 100, Samples);
        Assert.InRange(seen.Count(pair => pair == (Outcome.Denied, Outcome.Denied)), 100, Samples);
        Assert.InRange(seen.Count(pair => pair == (Outcome.Allowed, Outcome.Invalid)), 100, Samples);
    }

    [Fact]
    public void ARequestGivenAsTextIsDecidedAsTheTypedOne() =>
        Scenarios.Check(Samples, scenario =>
            Assert.Equal(
                Decide(Lines + scenario.Policy, scenario.Token, scenario.TypedFacts),
                Decide(Lines + scenario.Policy, scenario.Token, scenario.TextFacts)
            )
        );

    private static Outcome Decide(string policy, string token, string facts)
    {
        var authorizer = new PreparedAuthorizer(Biscuits.Authorizer(policy));
        var given = Biscuits.Block(facts).Facts;
        var request = authorizer.Declared is { } declared
            ? DeclaredRequest.Read(declared, given, RequestPurpose.Decision)
            : null;
        var context = new RequestContext(authorizer) { Facts = request?.Facts ?? given, Declared = request };
        var now = new DateTimeOffset(2030, 1, 1, 0, 0, 0, TimeSpan.Zero);
        return new RequestJudge(context, [Biscuits.Block(token)], now).Decide().Outcome;
    }

    private sealed record Scenario(
        string Policy,
        string Token,
        bool IsTokenAdmitted,
        string TypedFacts,
        string TextFacts
    );
}
