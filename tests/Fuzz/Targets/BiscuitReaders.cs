#nullable enable
using System.Text;
using Google.Protobuf;
using TrustTools.Biscuit;
using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Evaluation;
using TrustTools.Biscuit.Graphs;
using TrustTools.Biscuit.Syntax;
using TrustTools.Biscuit.Tokens;
using TrustTools.Biscuit.Wire;
using TrustTools.Text;

namespace TrustTools.Fuzz;

internal static class BiscuitReaders
{
    private static readonly BiscuitToken Plain = BiscuitToken.Mint(
        Samples.Key,
        DatalogReaders.Block("user(1); owner(1, 2);")
    );
    private static readonly BiscuitVerifier Verifier = new(
        new RootKeys([Samples.Key.PublicKey]),
        new RequestContext(new PreparedAuthorizer(DatalogReaders.Authorizer("deny if right(0); allow if true;")))
        {
            Time = Samples.Now,
            Settings = DatalogReaders.Settings,
        }
    );

    private static IEnumerable<BiscuitToken> Minted =>
        [
            Plain,
            Plain.Append(ThirdPartyBlock(DatalogReaders.Blocks[0])),
            Plain.Append(DatalogReaders.Block("check if true;"), TrustKeyAlgorithm.P256).Seal(),
        ];

    public static Reader[] Tokens() =>
        [
            Reader.OfMessage("token", ReadToken, () => Minted.Select(token => token.Chain.Bytes)),
            new("text", ReadToken, () =>
                [Encoding.UTF8.GetBytes($"Bearer biscuit:{Plain}\r\n"), Encoding.Unicode.GetBytes($"\uFEFF{Plain}")]
            ),
            Reader.OfMessage(
                "block",
                content => SignAndAuthorize(ByteString.CopyFrom(content)),
                () =>
                    Samples
                        .Cases("biscuit")
                        .SelectMany(sample => sample.List("blocks"))
                        .Concat(DatalogReaders.Blocks)
                        .Distinct()
                        .Select(text =>
                            new DatalogWriter(new SymbolTable()).WriteBlock(DatalogReaders.Block(text)).ToByteArray()
                        )
            ),
            Reader.OfText(
                "revocation-id",
                text => _ = BiscuitRevocation.TryTarget(text),
                () => [Plain.RevocationIds[0], HexText.Encode(Samples.P256Key.Sign([]))]
            ),
        ];

    public static Reader[] Snapshots() =>
        [
            Reader.OfMessage("snapshot", ReadSnapshot, () =>
                DatalogReaders.Blocks.Select(text =>
                    SnapshotCodec.Write(
                        BiscuitSnapshot
                            .Of(
                                BiscuitDecision.Reach(
                                    new World(
                                        [
                                            DatalogReaders.Block(text) with
                                            {
                                                Context = "c",
                                            },
                                            Plain.Datalog[0] with
                                            {
                                                ExternalKey = Samples.OtherKey.PublicKey,
                                            },
                                        ],
                                        new PreparedAuthorizer(
                                            DatalogReaders.Authorizer(
                                                "a(1); b($x) <- a($x); deny if b(2); allow if b($x), $x > 0;"
                                            )
                                        ),
                                        [],
                                        DatalogReaders.Settings
                                    )
                                )
                            )
                            .Content with
                        {
                            Elapsed = TimeSpan.FromTicks(1),
                        }
                    )
                )
            ),
            new("text", ReadSnapshot, () => Samples.Files("tests/Data/biscuit", "*.snapshot")),
            Reader.OfMessage(
                "request",
                bytes =>
                    BiscuitThirdPartyBlock.Create(
                        Expect.Viewable(BiscuitThirdPartyRequest.Parse(bytes)),
                        Samples.OtherKey,
                        DatalogBlock.Empty
                    ),
                () => [BiscuitThirdPartyRequest.For(Plain.Chain).ToBytes()]
            ),
            Reader.OfMessage("third-party-block", AppendThirdParty, () =>
                DatalogReaders.Blocks.Select(text => ThirdPartyBlock(text).ToBytes())
            ),
        ];

    public static DatalogBlock ReadBlock(ByteString content) =>
        Messages.Read(SignatureChain.ErrorId, "the block", () =>
            new DatalogReader(BiscuitToken.MaxExpandedLength).ReadBlock(content, null).Datalog
        );

    private static BiscuitThirdPartyBlock ThirdPartyBlock(string text) =>
        BiscuitThirdPartyBlock.Create(
            BiscuitThirdPartyRequest.For(Plain.Chain),
            Samples.OtherKey,
            DatalogReaders.Block(text)
        );

    private static void ReadToken(byte[] bytes)
    {
        var chain = SignatureChain.Parse(bytes);
        DatalogReaders.Explain(Verifier.Authorize(() => chain));
        _ = BiscuitRevocation.Dependencies(chain, null);
        Expect.Try(chain.VerifyLinks);
        var token = Expect.Viewable(new BiscuitToken(chain, verified: false));
        Expect.Try(() => token.Append(Plain.Datalog[0]).Seal());
    }

    private static void SignAndAuthorize(ByteString content)
    {
        // The wire can say things that text cannot, such as a rule with an unbound variable; but text that parses must not mean something else.
        var block = ReadBlock(content);
        var printed = DatalogPrinter.Print(block);
        Expect.Try(() =>
            Expect.That(
                DatalogReaders.Block(printed) is var parsed
                    && (parsed.Facts.Length, parsed.Rules.Length, parsed.Checks.Length)
                        == (block.Facts.Length, block.Rules.Length, block.Checks.Length),
                "a printed block has the statements of the block"
            )
        );

        var chain = SignatureChain.Start(Samples.Key, null, content, BlockVersion.V33, TrustKeyAlgorithm.Ed25519);
        Expect.Drawable(TokenGraph.Draw(Expect.Viewable(new BiscuitToken(chain, verified: true))));
        DatalogReaders.Explain(Verifier.Authorize(() => chain));
    }

    private static void ReadSnapshot(byte[] bytes)
    {
        var snapshot = Expect.Viewable(new BiscuitSnapshot(SnapshotCodec.Read(bytes)));
        DatalogReaders.Explain(BiscuitDecision.Reach(snapshot.Restore(DatalogReaders.Settings)));
    }

    private static void AppendThirdParty(byte[] bytes)
    {
        var block = Expect.Viewable(BiscuitThirdPartyBlock.Parse(bytes));
        Expect.Try(() => Plain.Append(block));
        var signature = ExternalSignature.Create(Samples.OtherKey, block.Content, Plain.Chain.Blocks[^1].Signature);
        DatalogReaders.Explain(
            Verifier.Authorize(() =>
                Plain.Chain.Append(block.Content, block.Version, signature, TrustKeyAlgorithm.Ed25519)
            )
        );
    }
}
