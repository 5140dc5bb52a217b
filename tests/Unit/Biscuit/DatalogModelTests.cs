using CsCheck;
using TrustTools.Biscuit;
using TrustTools.Biscuit.Evaluation;
using TrustTools.Biscuit.Tokens;
using TrustTools.Decisions;

namespace TrustTools.Tests.Biscuit;

public class DatalogModelTests
{
    private static readonly TrustPrivateKey Partner = TrustPrivateKey.Generate(TrustKeyAlgorithm.Ed25519);

    private static readonly Gen<string> Digit = Seeded.Pick("1", "1", "1", "2", "2", "2", "3", "3", "4", "5", "0");
    private static readonly Gen<string> Variable = Seeded.Pick("$x", "$y", "$z");
    private static readonly Gen<string[]> Scopes = Gen.Frequency(
        (3, Gen.Const(Array.Empty<string>())),
        (2, Seeded.Pick("authority", "previous", Partner.PublicKey.ToString()).Array[1, 2])
    );

    private static readonly Gen<Body> Bodies =
        from atoms in Atoms(Gen.Frequency((4, Variable), (1, Digit))).Array[0, 3]
        from left in BoundTerm(atoms)
        from right in BoundTerm(atoms)
        from tested in Gen.Int[0, 3]
        from scopes in Scopes
        select new Body(atoms, tested == 0 ? (left, right) : null, scopes);

    [Fact]
    public void The_engine_agrees_with_the_plain_model()
    {
        var seen = new Dictionary<Outcome, int>();
        var token = Gen.Select(Blocks(1, "check if", "check all", "reject if"), Gen.Bool)
            .Array[1, 4]
            .Select(all =>
                all.Select(
                        (entry, i) =>
                            entry.Item1 with
                            {
                                Signer = i > 0 && entry.Item2 ? Partner.PublicKey.ToString() : null,
                            }
                    )
                    .ToArray()
            );
        Gen.Select(Blocks(4, "check if", "allow if", "allow if", "allow if", "deny if"), token, (authorizer, blocks) =>
                new Scenario(authorizer with { Scopes = [] }, blocks)
            )
            .Check(1500, scenario =>
            {
                var model = new DatalogModel(scenario.Authorizer, scenario.Blocks);
                var expected = model.Run();
                seen[expected] = seen.GetValueOrDefault(expected) + 1;
                var (minted, source) = (Mint(scenario.Blocks), Biscuits.Authorizer(scenario.Authorizer.ToString()));
                foreach (
                    var authorizer in new[]
                    {
                        new PreparedAuthorizer(source),
                        PreparedAuthorizer.ForManyRequests(source),
                    }
                )
                {
                    var verifier = new BiscuitVerifier(
                        new RootKeys([Biscuits.Root.PublicKey]),
                        new RequestContext(authorizer) { AddsTimeFact = false }
                    );
                    AssertSame(model, expected, (BiscuitDecision)verifier.Authorize(() => minted.Chain));
                }
            });
        Assert.All(new[] { Outcome.Allowed, Outcome.Denied, Outcome.Error }, outcome =>
            Assert.True(seen[outcome] > 50)
        );
    }

    private static void AssertSame(DatalogModel model, Outcome expected, BiscuitDecision decision)
    {
        Assert.Equal(expected, decision.Outcome);
        Assert.NotEmpty(decision.Reason);
        if (expected != Outcome.Error)
        {
            Assert.Equal(
                model.Facts.Order(),
                decision.Facts.Select(fact => $"{fact.Source} from {string.Join(",", fact.Origins.Indexes())}").Order()
            );
            Assert.Equal(model.FailedChecks, decision.FailedChecks.Select(check => (check.Block ?? -1, check.Index)));
            Assert.All(decision.FailedChecks, check => Assert.NotEmpty(check.Reason));
        }
    }

    private static BiscuitToken Mint(ModelBlock[] blocks) =>
        blocks
            .Skip(1)
            .Aggregate(Biscuits.Mint(blocks[0].ToString()), (token, block) =>
                block.Signer is null
                    ? token.Append(Biscuits.Block(block.ToString()))
                    : token.AppendThirdParty(Partner, block.ToString())
            );

    private static Gen<Atom> Atoms(Gen<string> term) =>
        Seeded
            .Pick(("a", 1), ("b", 1), ("e", 2), ("e", 2), ("a", 2))
            .SelectMany(shape => term.Array[shape.Item2].Select(terms => new Atom(shape.Item1, terms)));

    private static Gen<string> BoundTerm(Atom[] atoms) => Seeded.Pick([.. atoms.SelectMany(atom => atom.Terms), "2"]);

    private static Gen<ModelBlock> Blocks(int maxTests, params string[] kinds) =>
        from facts in Atoms(Digit).Array[0, 24]
        from rules in Bodies.SelectMany(body => Atoms(BoundTerm(body.Atoms)).Select(head => (head, body))).Array[0, 2]
        from tests in Gen.Select(Seeded.Pick(kinds), Bodies.Array[1, 2]).Array[0, maxTests]
        from scopes in Scopes
        select new ModelBlock(facts, rules, tests, scopes, null);

    private sealed record Scenario(ModelBlock Authorizer, ModelBlock[] Blocks)
    {
        public override string ToString() => string.Join("----\n", Blocks.Prepend(Authorizer));
    }
}
