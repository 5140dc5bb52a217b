#nullable enable
using System.Text;
using TrustTools.Analysis;
using TrustTools.Biscuit.Analysis;
using TrustTools.Biscuit.Formatting;
using TrustTools.Formatting;
using TrustTools.KeyNote.Analysis;
using TrustTools.KeyNote.Formatting;
using TrustTools.KeyNote.Syntax;
using TrustTools.Policy.Analysis;
using TrustTools.Policy.Formatting;
using TrustTools.Qcm.Analysis;
using TrustTools.Qcm.Formatting;
using TrustTools.Testing.Analysis;
using TrustTools.Text;

namespace TrustTools.Fuzz;

/// <summary>The bytes of a policy file, on their way through the decoder, a formatter and an analyzer.</summary>
internal static class SourceReaders
{
    public static Reader[] All() =>
        [
            Language(
                "datalog",
                new DatalogFormatter(),
                source => DatalogAnalyzer.Analyze(source, Expect.Budget()),
                "*.datalog",
                [
                    .. DatalogReaders.Blocks,
                    "allow if true; deny if usr({name}), {{id}, 1}.contains(1) trusting {key}; user(1);",
                    .. Samples.Cases("biscuit").Take(30).Select(sample => sample.Text("authorizer")),
                ]
            ),
            Language(
                "keynote",
                new KeyNoteFormatter(),
                AnalyzeKeyNote,
                "*.kn",
                [
                    "Authorizer: \"POLICY\"\n" + KeyNoteReaders.Fields,
                    .. Samples.Texts("tests/Data/keynote", "ed25519.kn"),
                    .. Samples.Cases("keynote").Where((_, i) => i % 6 == 0).Select(sample => sample.Text("policy")),
                ]
            ),
            Language(
                "policy",
                new PolicyFormatter(),
                source => new PolicyAnalyzer(Expect.Budget()).Analyze(source),
                "wiki.policy",
                [PolicyReaders.Wiki]
            ),
            Language("qcm", new QcmFormatter(), QcmAnalyzer.Analyze, "*.qcm", QcmReaders.Programs),
        ];

    private static Reader Language(
        string name,
        SourceFormatter formatter,
        Func<SourceText, IEnumerable<TrustFinding>> analyze,
        string examples,
        string[] seeds
    ) =>
        new(
            name,
            bytes =>
            {
                _ = TextDecoder.TryDecode(bytes);
                var source = new SourceText(TextDecoder.Decode(bytes, "The file"));
                _ = LanguageDetector.Detect(source);
                source = new SourceText(source.Text, Path.Combine(AppContext.BaseDirectory, name));
                Expect.Try(() =>
                    SarifLog.Write(
                        Expect.Viewable(analyze(source).ToList()),
                        [.. AnalyzerRules.All],
                        AppContext.BaseDirectory
                    )
                );
                Expect.Stable(formatter.Format(source), text => formatter.Format(new SourceText(text)));
            },
            () =>
                [
                    .. seeds.Select(Encoding.UTF8.GetBytes),
                    .. Samples.Files("examples", examples),
                    Encoding.Unicode.GetBytes(seeds[0]),
                    Encoding.BigEndianUnicode.GetBytes('\uFEFF' + seeds[0]),
                    Encoding.UTF32.GetBytes('\uFEFF' + seeds[0]),
                ]
        );

    private static IEnumerable<TrustFinding> AnalyzeKeyNote(SourceText source)
    {
        var analyzer = new KeyNoteAnalyzer();
        List<TrustFinding> findings = [.. analyzer.Analyze(new AssertionSource(source), Expect.Budget())];
        return findings.Concat(analyzer.FindUnreachable());
    }
}
