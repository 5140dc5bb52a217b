using Google.Protobuf;
using TrustTools.Biscuit;
using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Tokens;
using TrustTools.Biscuit.Wire;
using TrustTools.Decisions;

namespace TrustTools.Tests.Biscuit;

public class WireTests
{
    private static readonly TrustPrivateKey P256 = TrustPrivateKey.Generate(TrustKeyAlgorithm.P256);

    [Theory]
    [InlineData("a(1); check if a($x), $x === 1, {1}.contains($x)", 3, 0)]
    [InlineData("check all a($x), $x > 0", 4, 0)]
    [InlineData("check if a(1) trusting previous", 4, 0)]
    [InlineData("check if 1 & 1 !== 0", 4, 0)]
    [InlineData("reject if a(1)", 6, 1)]
    [InlineData("a(null)", 6, 1)]
    [InlineData("a([1])", 6, 1)]
    [InlineData("a({{1: 2}})", 6, 1)]
    [InlineData("check if a($m), $m.get(1) === 1", 6, 1)]
    [InlineData("check if true && true", 6, 1)]
    [InlineData("check if 1 == 1", 6, 1)]
    public void Writes_the_lowest_versions_that_fit(string datalog, int version, uint payloadVersion)
    {
        var token = Biscuits.Mint(datalog, "b(1)");
        Assert.Equal(version, token.Blocks[0].Version);
        Assert.All(token.Chain.Blocks, block => Assert.Equal(payloadVersion, block.PayloadVersion));
    }

    [Fact]
    public void A_version_0_signature_covers_data_then_algorithm_then_key()
    {
        var block = Biscuits.Mint("a(1)").Chain.Blocks[0];
        Assert.True(
            Biscuits.Root.PublicKey.Verify(
                [.. block.Content.Span, 0, 0, 0, 0, .. block.NextKey.Bytes],
                block.Signature.Span
            )
        );
    }

    [Fact]
    public void A_plain_check_has_no_kind_field() =>
        Assert.False(
            BlockMessage.Parser.ParseFrom(Biscuits.Mint("check if true").Chain.Blocks[0].Content).Checks[0].HasKind
        );

    [Fact]
    public void Collections_labelled_version_3_are_accepted() =>
        Assert.True(
            Signed("a([null], {1: 2}); check if a($x, $m), $m.get(1) === 2", block => block.Version = 3).Allowed
        );

    [Theory]
    [InlineData(0u, "version 0")]
    [InlineData(2u, "version 2")]
    [InlineData(7u, "version 7")]
    [InlineData(4u, "needs version 6")]
    public void A_wrong_block_version_is_refused(uint version, string cause) =>
        AssertInvalid(Signed("a(null)", block => block.Version = version), cause);

    [Fact]
    public void Malformed_blocks_are_refused_although_signed()
    {
        AssertInvalid(Signed("a(1)", block => block.Symbols.Add(ByteString.CopyFromUtf8("read"))), "already defined");
        AssertInvalid(Signed("a(1)", block => block.Symbols.Add(ByteString.CopyFrom(0xC3))), "UTF-8");
        AssertInvalid(Signed("a(1)", block => block.Symbols.Clear()), "not defined");
        AssertInvalid(Signed("a(1)", block => block.Facts[0].Predicate.Terms[0].Variable = 1), "holds a variable");
        AssertInvalid(
            Signed("a({1, 2})", block => block.Facts[0].Predicate.Terms[0].Set.Items[0].Truth = true),
            "one type"
        );
        AssertInvalid(Signed("a($x) <- b($x)", block => block.Rules[0].Head.Terms[0].Variable = 1), "does not bind");
        AssertInvalid(
            Signed("check if 1 < 2", block => block.Checks[0].Queries[0].Expressions[0].Ops.RemoveAt(0)),
            "do not fit"
        );
        AssertInvalid(Signed("check if true", block => block.Checks[0].Kind = 3), "unknown kind of check");
        AssertInvalid(
            Signed("check if true", block => block.Scopes.Add(new ScopeMessage { KeyIndex = -1 })),
            "not defined"
        );
    }

    [Fact]
    public void Nesting_and_expansion_are_bounded()
    {
        Assert.True(Signed($"a({new string('[', 40)}{new string(']', 40)})", _ => { }).Allowed);
        AssertInvalid(Signed($"a({new string('[', 60)}{new string(']', 60)})", _ => { }), "nested deeper");
        AssertInvalid(
            Signed($"a(\"{new string('x', 100_000)}\")", block =>
                block.Facts.AddRange(Enumerable.Repeat(block.Facts[0], 200).ToArray())
            ),
            "expand to more"
        );
    }

    [Fact]
    public void Each_block_numbers_its_symbols_after_the_token_and_third_parties_start_afresh()
    {
        var parent = Biscuits.Mint("first(\"x\")");
        _ = parent.Append(Biscuits.Block("sibling(\"leak\")"));
        var token = parent
            .AppendThirdParty(P256, $"theirs(\"x\"); check if true trusting {P256.PublicKey}")
            .Append(Biscuits.Block($"theirs(\"x\"); check if true trusting {P256.PublicKey}"));
        var messages = token.Chain.Blocks.Select(block => BlockMessage.Parser.ParseFrom(block.Content)).ToArray();
        Assert.Equal(
            ["first,x", "theirs,x", "theirs"],
            messages.Select(block => string.Join(",", block.Symbols.Select(symbol => symbol.ToStringUtf8())))
        );
        Assert.Equal([0, 1, 1], messages.Select(block => block.Keys.Count));
        Assert.Equal([3, 5, 4], token.Blocks.Select(block => block.Version));
        Assert.Equal(token.Blocks[1].Source, token.Blocks[2].Source);
        Assert.Equal(
            2,
            BlockMessage.Parser.ParseFrom(Biscuits.Mint("first(\"x\")").Chain.Blocks[0].Content).Symbols.Count
        );
    }

    [Fact]
    public void Legacy_third_party_forms_are_refused()
    {
        var token = Biscuits.Mint("a(1)");
        var signature = token.Chain.Blocks[0].Signature;
        var key = Messages.WriteKey(P256.PublicKey);
        Assert.All(
            new ThirdPartyRequestMessage[]
            {
                new() { PreviousSignature = signature, LegacyKeys = { key } },
                new() { PreviousSignature = signature, LegacyPreviousKey = key },
            },
            request =>
                Assert.Contains(
                    "legacy",
                    Assert.Throws<TrustException>(() => BiscuitThirdPartyRequest.Parse(request.ToByteArray())).Message
                )
        );

        var version4 = new BlockMessage { Version = 4 }.ToByteString();
        var chain = token.Chain.Append(
            version4,
            4,
            ExternalSignature.Create(P256, version4, signature),
            TrustKeyAlgorithm.Ed25519
        );
        AssertInvalid(Biscuits.Authorize(chain.Bytes), "needs version 5");

        var message = TokenMessage.Parser.ParseFrom(token.AppendThirdParty(P256, "b(1)").Chain.Bytes);
        message.Blocks[0].ClearPayloadVersion();
        AssertInvalid(Biscuits.Authorize(message.ToByteArray()), "withdrawn signature version 0");
        message.Blocks[0].PayloadVersion = 2;
        AssertInvalid(Biscuits.Authorize(message.ToByteArray()), "only 0 and 1");
    }

    [Theory]
    [InlineData(TrustKeyAlgorithm.Ed25519, false, false)]
    [InlineData(TrustKeyAlgorithm.Ed25519, true, true)]
    [InlineData(TrustKeyAlgorithm.P256, false, true)]
    [InlineData(TrustKeyAlgorithm.P256, true, false)]
    public void No_flipped_bit_or_truncation_is_allowed(TrustKeyAlgorithm algorithm, bool seal, bool thirdParty)
    {
        var root = TrustPrivateKey.Generate(algorithm);
        var token = BiscuitToken.Mint(root, Biscuits.Block("a(1)"), nextAlgorithm: algorithm);
        token = thirdParty
            ? token.AppendThirdParty(root, "check if a(1)")
            : token.Append(Biscuits.Block("check if a(1)"), algorithm);
        var bytes = (seal ? token.Seal() : token).Chain.Bytes;
        Assert.True(Biscuits.Authorize(bytes, root: root).Allowed);
        for (var bit = 0; bit < bytes.Length * 8; bit++)
        {
            var damaged = bytes.ToArray();
            damaged[bit / 8] ^= (byte)(1 << (bit % 8));
            Assert.Equal((bit, Outcome.Invalid), (bit, Biscuits.Authorize(damaged, root: root).Outcome));
        }

        Assert.All(Enumerable.Range(0, bytes.Length), length =>
            Assert.Equal(Outcome.Invalid, Biscuits.Authorize(bytes[..length], root: root).Outcome)
        );
    }

    [Fact]
    public void Both_forms_of_an_ecdsa_signature_verify_and_show_different_ids()
    {
        var token = BiscuitToken.Mint(P256, Biscuits.Block("a(1)"));
        var message = TokenMessage.Parser.ParseFrom(token.Chain.Bytes);
        var order = Org.BouncyCastle.Asn1.X9.ECNamedCurveTable.GetByName("P-256").N;
        var encoding = Org.BouncyCastle.Crypto.Signers.StandardDsaEncoding.Instance;
        var parts = encoding.Decode(order, message.Authority[0].Signature.ToByteArray());
        message.Authority[0].Signature = ByteString.CopyFrom(
            encoding.Encode(order, parts[0], order.Subtract(parts[1]))
        );

        Assert.True(Biscuits.Authorize(message.ToByteArray(), root: P256).Allowed);
        Assert.NotEqual(
            token.RevocationIds,
            new BiscuitToken(SignatureChain.Parse(message.ToByteArray()), false).RevocationIds
        );
    }

    [Fact]
    public void Two_tokens_run_together_are_not_merged() =>
        AssertInvalid(
            Biscuits.Authorize([.. Biscuits.Mint("a(1)").Chain.Bytes, .. Biscuits.Mint("a(2)").Chain.Bytes]),
            "several tokens"
        );

    [Theory]
    [InlineData(
        "2030",
        "check if time($t), $t <= 2031-01-01T00:00:00Z",
        "check if time($t), 2030-01-01T00:00:00Z > $t"
    )]
    [InlineData(null, "check if time($t), $t <= 2031-01-01T00:00:00Z or admin(true)")]
    [InlineData(null, "check if time($t), $t >= 2031-01-01T00:00:00Z; reject if time($t), $t <= 2031-01-01T00:00:00Z")]
    [InlineData(null, "time(2020-01-01T00:00:00Z)", "check if time($t), $t <= 2031-01-01T00:00:00Z")]
    public void Only_a_check_that_must_fail_counts_as_expiry(string year, params string[] blocks) =>
        Assert.Equal(
            year,
            Expiry
                .Of([.. blocks.Select(Biscuits.Block)])
                ?.ToString("yyyy", System.Globalization.CultureInfo.InvariantCulture)
        );

    private static Decision Signed(string datalog, Action<BlockMessage> edit)
    {
        var block = BlockMessage.Parser.ParseFrom(
            CodedInputStream.CreateWithLimits(
                new MemoryStream(
                    new DatalogWriter(new SymbolTable()).WriteBlock(Biscuits.Block(datalog)).ToByteArray()
                ),
                int.MaxValue,
                1000
            )
        );
        edit(block);
        return Biscuits.Authorize(
            SignatureChain.Start(Biscuits.Root, null, block.ToByteString(), 3, TrustKeyAlgorithm.Ed25519).Bytes
        );
    }

    private static void AssertInvalid(Decision decision, string cause)
    {
        Assert.Equal(Outcome.Invalid, decision.Outcome);
        Assert.Contains(cause, decision.Reason);
    }
}
