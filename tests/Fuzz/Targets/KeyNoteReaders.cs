#nullable enable
using System.Text.Json.Nodes;
using TrustTools.KeyNote;
using TrustTools.KeyNote.Evaluation;
using TrustTools.KeyNote.Graphs;
using TrustTools.KeyNote.Model;
using TrustTools.KeyNote.Signatures;
using TrustTools.KeyNote.Syntax;
using TrustTools.Limits;
using TrustTools.Text;

namespace TrustTools.Fuzz;

internal static class KeyNoteReaders
{
    public const string Fields = """
        Local-Constants: A = "alice" # note
          B = "b\157b\n"
        Licensees: A || (B && 2-of("x", who, "passphrase:s"))
        Conditions: app == "mail" -> { @n ^ 2 % 3 * -1 / 1 < 5 && &f + 1.5 >= 0.1 -> "true"; !($app . "x" ~= "^(a+)$") || _1 == _MAX_TRUST -> _MIN_TRUST; };
        Comment: é

        """;

    private static readonly string Signer = AssertionWriter.Quote(Principal.Of(Samples.Key.PublicKey).Name);

    public static Reader[] All() =>
        [
            Reader.OfParts(
                "policy",
                4,
                parts =>
                    Decide(
                        parts[0],
                        "",
                        parts[1],
                        parts[2].Split('\n'),
                        parts[3].Split(',').Union(["false", "true"]).ToArray()
                    ),
                () =>
                    [
                        .. Samples
                            .Cases("keynote")
                            .Where(sample => sample.Text("policy").Length < 1000)
                            .Select(sample =>
                                new[]
                                {
                                    sample.Text("policy"),
                                    string.Concat(
                                        (sample["attributes"] as JsonObject ?? []).Select(entry =>
                                            $"{entry.Key} = {AssertionWriter.Quote($"{entry.Value}")}\n"
                                        )
                                    ),
                                    string.Join('\n', sample.List("requesters")),
                                    string.Join(',', sample.List("values")),
                                }
                            ),
                        [
                            "KeyNote-Version: 2\nAuthorizer: \"POLICY\"\n" + Fields,
                            "app = \"mail\"\nn = \"2\"\nf = \"0.5\"",
                            "alice",
                            "false,true",
                        ],
                    ]
            ),
            Reader.OfText("credential", CheckSignatures, () => Samples.Texts("tests/Data/keynote", "*.kn")),
            Reader.OfText("signed", SignAndDecide, () =>
                [Fields, "Licensees: \"alice\"\r\n# note\r\nConditions: app != \"\";\r\n"]
            ),
            Reader.OfText(
                "attributes",
                text => SettingFiles.ReadEnvironment(new SourceText(text)),
                () => ["# note\napp = \"a\\\n  b\\101\"\nn=\"1\"\n"]
            ),
            Reader.OfText(
                "requester",
                text => Principal.Parse(ByteText.From(SettingFiles.ReadRequester(new SourceText(text)))).ToString(),
                () => [.. Samples.Texts("tests/Data/keynote/keys", "*.pub"), Signer, "alice\n"]
            ),
        ];

    private static AssertionSource Source(string text) => new(new SourceText(text));

    private static void CheckSignatures(string text)
    {
        Expect.Viewable(
            SignatureCheck.Decide(
                AssertionParser.ParseAll(Source(text)),
                KeyNoteSignaturePolicy.Legacy,
                new WorkBudget(10 * Expect.MaxSteps, TimeSpan.MaxValue)
            )
        );
        Expect.Viewable(
            AssertionParser.ParseStrictly(Source(text)).Select(assertion => new KeyNoteAssertion(assertion))
        );
    }

    private static void SignAndDecide(string fields)
    {
        var signed = AssertionSigner.Sign(
            AssertionParser.ParseStrictly(Source($"Authorizer: {Signer}\n{fields}"))[0],
            Samples.Key,
            null
        );
        var text = new KeyNoteAssertion(signed).ToString();
        Expect.That(
            SignatureCheck
                .Decide(AssertionParser.ParseAll(Source(text)), KeyNoteSignaturePolicy.Standard, WorkBudget.Unlimited())
                .Allowed,
            "what was signed verifies"
        );
        Decide($"Authorizer: \"POLICY\"\nLicensees: {Signer}\n", text, "app = \"mail\"", ["alice"], ["false", "true"]);
    }

    private static void Decide(
        string policy,
        string credentials,
        string attributes,
        string[] requesters,
        string[] values
    )
    {
        var set = new AssertionSet(KeyNoteSignaturePolicy.Standard);
        set.AddPolicy(AssertionParser.ParseAll(Source(policy)), skipInvalid: true, Expect.Budget());
        set.AddCredentials(AssertionParser.ParseAll(Source(credentials)), Expect.Budget());
        Expect.Viewable(set.Admitted.Select(admitted => new KeyNoteAssertion(admitted.Assertion)));
        var given = attributes.Length == 0 ? [] : SettingFiles.ReadEnvironment(new SourceText(attributes));
        var decision = KeyNoteDecision.Reach(
            [set],
            new ComplianceQuery(requesters, values, 1)
            {
                Attributes = given.GetValueOrDefault,
                MaxSteps = Expect.MaxSteps,
            }
        );
        if (Expect.Viewable(decision) is KeyNoteDecision evaluated)
        {
            Expect.Drawable(AssertionGraph.Draw(evaluated));
        }
    }
}
