#nullable enable
using TrustTools.Qcm;
using TrustTools.Qcm.Evaluation;
using TrustTools.Qcm.Graphs;
using TrustTools.Qcm.Model;
using TrustTools.Qcm.Syntax;
using TrustTools.Text;

namespace TrustTools.Fuzz;

internal static class QcmReaders
{
    public static readonly KeyNames Names = new(
        Samples.OtherKey.PublicKey,
        new Dictionary<string, TrustPublicKey> { ["K"] = Samples.Key.PublicKey }
    );

    private static readonly Lazy<QcmCertificate[]> Pushed = new(() =>
        [Certify("Staff+ >= { 1, 2 }"), Certify("ACL+ >= self$Staff"), Certify("CRL- <= { 2 }")]
    );

    public static string[] Programs =>
        [
            """ACL+ = Local union K$ACL; Local = { self, K, 1 }; Compromised- = {}; // note""",
            """S = { ("ann", 1), ("b\u00e9\"", -2) }; CRL- = { 2 }; ACL = { n | (x, n) <- S, n notin CRL-, x != "", true = true };""",
            """ACL = flatten { k$ACL | k <- { K } } except K$CRL-; Out- = cmpl{ 1, false } ∪ K$CRL-;""",
            $$"""ACL = { y | x ∈ { {1}, {2, 3} }, y ∈ x, y ∉ cmpl{ 1 }, y ≠ {{Samples.P256Key.PublicKey}} } union ({ 1 } @ K);""",
        ];

    public static string[] Statements =>
        [
            """ACL+ >= { 1, self, ("a", true) }""",
            "CRL- <= cmpl{ 1 }",
            "ACL+ >= { x | x <- self$Staff, x notin self$CRL- } union flatten { { 1 } }",
            """ACL+ >= { 1 | "00112233445566778899aabbccddeeff" notin self$Revoked- }""",
            "ACL+ >= ({ 1, 2 } except self$CRL-) @ self",
        ];

    public static Reader[] Text() =>
        [
            Reader.OfParts(
                "program",
                2,
                parts => Evaluate(parts[0], parts[1]),
                () => Programs.Select(program => new[] { program, "ACL union { x | x <- ACL }" })
            ),
            Reader.OfText("statement", Issue, () => Statements),
            Reader.OfText(
                "value",
                text =>
                    Expect.Stable(QcmParser.ParseValue(text).ToString(), printed =>
                        QcmParser.ParseValue(printed).ToString()
                    ),
                () =>
                    [
                        $$"""{ 1, -9223372036854775808, "a\\\u0000", (true, cmpl{ 1 }, { {} }), {{Samples.Key.PublicKey}}, key"{{Samples.P256Key.PublicKey}}" }""",
                    ]
            ),
        ];

    public static QuerySettings Settings(string program) =>
        new(new QcmProgram([new SourceText(program)], Names), Names, Samples.Now) { MaxSteps = Expect.MaxSteps };

    public static void Ask(QuerySettings settings, string query = "K$ACL except K$CRL-")
    {
        var set = settings.Program.ParseQuery(query, Names);
        Expect.Try(() => Expect.Viewable(QcmResult.Of(set, settings)));
        QcmDecision.RequirePositive(set);
        if (Expect.Viewable(QcmDecision.Reach(new Constant(1L), set, settings)) is QcmDecision decision)
        {
            Expect.Drawable(MembershipGraph.Draw(decision));
        }
    }

    private static void Evaluate(string program, string query) =>
        Ask(Settings(program) with { Certificates = Pushed.Value }, query);

    private static void Issue(string statement)
    {
        var certificate = Expect.Viewable(Certify(statement));
        Expect.Stable(certificate.Statement, text => Certify(text).Statement);
        Ask(Settings("") with { Certificates = [certificate, .. Pushed.Value] });
    }

    private static QcmCertificate Certify(string statement) =>
        QcmCertificate.Issue(Samples.Key, statement, KeyNames.None.Aliases, Samples.Now, Samples.Later);
}
