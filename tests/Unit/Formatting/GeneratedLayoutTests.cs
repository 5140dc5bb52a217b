using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.RegularExpressions;
using CsCheck;
using TrustTools.Biscuit.Formatting;
using TrustTools.Biscuit.Syntax;
using TrustTools.Formatting;
using TrustTools.KeyNote;
using TrustTools.KeyNote.Evaluation;
using TrustTools.KeyNote.Formatting;
using TrustTools.KeyNote.Syntax;
using TrustTools.Limits;
using TrustTools.Policy;
using TrustTools.Policy.Formatting;
using TrustTools.Policy.Model;
using TrustTools.Policy.Syntax;
using TrustTools.Qcm;
using TrustTools.Qcm.Evaluation;
using TrustTools.Qcm.Formatting;
using TrustTools.Qcm.Syntax;
using TrustTools.Tests.Biscuit;
using TrustTools.Tests.Qcm;
using TrustTools.Text;

namespace TrustTools.Tests.Formatting;

/// <summary>Sources with random white space and comments keep their meaning and comments, and settle after one pass.</summary>
public sealed partial class GeneratedLayoutTests
{
    private static readonly string[] BlockNoise =
    [
        " ",
        " ",
        "   ",
        "\t",
        "\n",
        " \r\n",
        "\n\n\n  ",
        " /* note; \" ( */",
        "\n/* note\n  */ ",
    ];
    private static readonly string[] SlashNoise = [.. BlockNoise, " // note \" /* ;  \n", "\n\t// note\n"];
    private static readonly string[] KeyNoteNoise =
    [
        " ",
        " ",
        "   ",
        "\t",
        "\n ",
        "  \r\n\t\t",
        " # note \" ;  \n ",
        "\n# note\n  ",
    ];

    [Fact]
    public void Datalog_keeps_its_statements_and_decision() =>
        Check(
            new DatalogFormatter(),
            SlashNoise,
            Cases("biscuit").SelectMany(item => Strings(item, "blocks").Append(Text(item, "authorizer"))),
            text =>
                Record.Exception(() => Biscuits.Authorizer(text)) is null
                    ? DatalogPrinter.Print(Biscuits.Authorizer(text)) + Biscuits.Evaluate(text).Outcome
                    : DatalogPrinter.Print(Biscuits.Block(text))
        );

    [Fact]
    public void KeyNote_keeps_its_decision()
    {
        var compared = 0;
        foreach (var item in Cases("keynote"))
        {
            var attributes = item.GetProperty("attributes").Deserialize<Dictionary<string, string>>();
            compared += Compare(new KeyNoteFormatter(), KeyNoteNoise, Text(item, "policy"), text =>
            {
                var set = new AssertionSet(KeyNoteSignaturePolicy.Standard);
                set.AddPolicy(
                    AssertionParser
                        .ParseStrictly(new AssertionSource(new SourceText(text)))
                        .Select(assertion => new ParsedAssertion(assertion, null)),
                    skipInvalid: false,
                    WorkBudget.Unlimited()
                );
                var query = new ComplianceQuery(Strings(item, "requesters"), Strings(item, "values"), 0)
                {
                    Attributes = attributes.GetValueOrDefault,
                };
                return (KeyNoteDecision.Reach([set], query) as KeyNoteDecision)?.ComplianceValue;
            });
        }

        Assert.True(compared > 300, $"{compared}");
    }

    [Fact]
    public void A_policy_keeps_its_decision() =>
        Check(
            new PolicyFormatter(),
            BlockNoise,
            Cases("policy").Select(item => Text(item, "policy") + Text(item, "query")),
            text =>
            {
                var model = new PolicyModel([new SourceText(text)], WorkBudget.Unlimited());
                var entities = new EntityTable(model.Entities);
                var query = new PolicyParser(new SourceText(model.Queries[^1].Span.Text), entities).ParseQueries()[0];
                return PolicyDecision.Reach(model, entities, query, WorkBudget.Unlimited()).Answer.ToString();
            }
        );

    [Fact]
    public void A_QCM_program_keeps_its_definitions()
    {
        var keys = new KeyNames(null, new Dictionary<string, TrustPublicKey> { ["K"] = Biscuits.Root.PublicKey });
        var terms = new TermGenerator(new PCG(1, 11)) { Names = { "A+", "N-", "K$A+", "K$N-" } };
        Check(
            new QcmFormatter(),
            SlashNoise,
            Enumerable.Range(0, 100).Select(_ => $"X+ = {terms.Set(false, 2)}; Y- = {terms.Set(true, 2)};"),
            text =>
                string.Join(
                    ';',
                    new QcmParser(new SourceText(text), keys)
                        .ParseProgram()
                        .Select(definition =>
                            $"{definition.Name} = {QcmPrinter.Canonical.Print(definition.Value.Body)}"
                        )
                )
        );
    }

    [Fact]
    public void A_QCM_program_keeps_its_members()
    {
        var terms = new TermGenerator(new PCG(1, 12)) { Names = { "A+", "N-" } };
        Check(
            new QcmFormatter(),
            SlashNoise,
            Enumerable
                .Range(0, 100)
                .Select(_ =>
                    $"A+ = {terms.Subset()}; N- = {terms.Subset()}; X+ = {terms.Set(false, 2)}; Y- = {terms.Set(true, 2)};"
                ),
            text =>
            {
                var settings = new QuerySettings(
                    new QcmProgram([new SourceText(text)], KeyNames.None),
                    KeyNames.None,
                    DateTimeOffset.UnixEpoch
                );
                return string.Join(
                    ';',
                    settings.Program.Names.Select(name =>
                        QcmResult.Of(settings.Program.ParseQuery(name, KeyNames.None), settings, null).Value
                    )
                );
            }
        );
    }

    private static void Check(
        SourceFormatter formatter,
        string[] noise,
        IEnumerable<string> sources,
        Func<string, string> meaning
    ) => Assert.InRange(sources.Distinct().Sum(source => Compare(formatter, noise, source, meaning)), 80, int.MaxValue);

    /// <summary>Returns how many variants were compared: none for a case that is about an invalid source.</summary>
    private static int Compare(SourceFormatter formatter, string[] noise, string source, Func<string, string> meaning)
    {
        const int Variants = 4;
        if (Record.Exception(() => meaning(source)) is TrustException)
        {
            return 0;
        }

        Seeded
            .Pick(noise)
            .Array[61]
            .Select(gaps => Scatter(source, gaps))
            .Check(
                Variants,
                noisy =>
                {
                    var formatted = formatter.Format(new SourceText(noisy));
                    Assert.Equal(meaning(source), meaning(formatted));
                    Assert.Equal(Notes(noisy), Notes(formatted));
                    Assert.Equal(formatted, formatter.Format(new SourceText(formatted)));
                },
                seed: (ulong)source.Length
            );
        return Variants;
    }

    private static string Scatter(string source, string[] gaps)
    {
        var count = 0;
        return Gaps()
            .Replace(source, match =>
                match.Groups["keep"].Success
                    ? match.Value
                    : match.Value.Trim() + gaps[count++ % gaps.Length].Replace("note", $"note{count}")
            );
    }

    private static string[] Notes(string text) => [.. Note().Matches(text).Select(match => match.Value)];

    private static JsonElement[] Cases(string language, [CallerFilePath] string here = "") =>
        JsonSerializer.Deserialize<JsonElement[]>(
            File.ReadAllText(Path.Combine(Path.GetDirectoryName(here), "../../Data", language, "cases.json"))
        );

    private static string Text(JsonElement item, string name) => item.GetProperty(name).GetString();

    private static string[] Strings(JsonElement item, string name) => item.GetProperty(name).Deserialize<string[]>();

    [GeneratedRegex(
        """(?<keep>"(?:[^"\\]|\\.)*"|(?://|#|Comment:)[^\n]*|/\*.*?\*/|\n[ \t]+)| +|[(,]""",
        RegexOptions.Singleline
    )]
    private static partial Regex Gaps();

    [GeneratedRegex("note[0-9]+")]
    private static partial Regex Note();
}
