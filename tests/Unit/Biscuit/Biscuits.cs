using TrustTools.Biscuit;
using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Evaluation;
using TrustTools.Biscuit.Syntax;
using TrustTools.Biscuit.Tokens;
using TrustTools.Decisions;
using TrustTools.Text;

namespace TrustTools.Tests.Biscuit;

/// <summary>Short ways to make and judge tokens in tests.</summary>
internal static class Biscuits
{
    public static readonly TrustPrivateKey Root = TrustPrivateKey.Generate(TrustKeyAlgorithm.Ed25519);

    public static DatalogBlock Block(string datalog) => DatalogParser.ParseBlock([new SourceText(datalog)]);

    public static DatalogBlock Authorizer(string datalog) => DatalogParser.ParseAuthorizer([new SourceText(datalog)]);

    public static BiscuitToken Mint(params string[] blocks) =>
        blocks
            .Skip(1)
            .Aggregate(BiscuitToken.Mint(Root, Block(blocks[0])), (token, block) => token.Append(Block(block)));

    public static BiscuitToken AppendThirdParty(this BiscuitToken token, TrustPrivateKey signer, string datalog) =>
        token.Append(BiscuitThirdPartyBlock.Create(BiscuitThirdPartyRequest.For(token.Chain), signer, Block(datalog)));

    public static Decision Authorize(byte[] token, string authorizer = "allow if true;", TrustPrivateKey root = null) =>
        new BiscuitVerifier(
            new RootKeys([(root ?? Root).PublicKey]),
            new RequestContext(new PreparedAuthorizer(Authorizer(authorizer))) { AddsTimeFact = false }
        ).Authorize(() => SignatureChain.Parse(token));

    public static BiscuitDecision Evaluate(string authorizer, params string[] blocks) =>
        BiscuitDecision.Reach(
            new World(
                [.. blocks.Select(Block)],
                new PreparedAuthorizer(Authorizer(authorizer)),
                [],
                EvaluationSettings.Default
            )
        );
}
