using System.Management.Automation;
using System.Text;
using TrustTools.Analysis;
using TrustTools.Biscuit.Analysis;
using TrustTools.IO;
using TrustTools.KeyNote.Analysis;
using TrustTools.KeyNote.Model;
using TrustTools.KeyNote.Syntax;
using TrustTools.Limits;
using TrustTools.Policy.Analysis;
using TrustTools.Qcm.Analysis;
using TrustTools.Text;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsLifecycle.Invoke, "TrustAnalyzer", DefaultParameterSetName = nameof(Path), SupportsShouldProcess = true)]
[OutputType(typeof(TrustFinding))]
public sealed class InvokeTrustAnalyzerCommand : PolicyFilesCmdlet
{
    private const long MaxStepsPerFile = 400_000_000;

    private readonly KeyNoteAnalyzer _keyNote = new();
    private readonly List<TrustFinding> _unusablePaths = [];

    [Parameter]
    [ValidateNotNull]
    [ArgumentCompleter(typeof(AnalyzerRuleCompleter))]
    public string[] ExcludeRule { get; set; } = [];

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? SarifPath { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    private protected override void Begin()
    {
        var known = AnalyzerRules.All.Select(rule => rule.Id);
        if (ExcludeRule.Except(known, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown)
        {
            throw TrustException.InvalidArgument(
                $"There is no rule '{Display.Shorten(unknown, 40)}'. The rules are {Display.List(known)}."
            );
        }
    }

    private protected override void ReportUnusable(string path, TrustException error) =>
        _unusablePaths.Add(AnalyzerRules.FileNotAnalyzed.ForFile(ResolveLiteralPath(path), error.Message));

    private protected override void End()
    {
        var findings = WithProgress(Files, "Analyzing policy files").SelectMany(AnalyzeOrExplain).ToList();
        findings =
        [
            .. findings
                .Concat(_unusablePaths)
                .Concat(_keyNote.FindUnreachable())
                .Where(finding => IsWanted(finding.RuleId))
                .OrderBy(finding => finding.Path, StringComparer.Ordinal)
                .ThenBy(finding => (finding.Line, finding.Column)),
        ];

        // The log comes first, since a later command can stop the pipeline at any finding.
        if (SarifPath is not null)
        {
            var log = SarifLog.Write(
                findings,
                [.. AnalyzerRules.All.Where(rule => IsWanted(rule.Id))],
                SessionState.Path.CurrentFileSystemLocation.ProviderPath
            );
            Try(() => WriteFile(SarifPath, "Write SARIF log", TextDecoder.Utf8.GetBytes(log), Force));
        }

        WriteObject(findings, enumerateCollection: true);
    }

    private bool IsWanted(string ruleId) => !ExcludeRule.Contains(ruleId, StringComparer.OrdinalIgnoreCase);

    private List<TrustFinding> AnalyzeOrExplain(string path)
    {
        List<TrustFinding> findings = [];
        try
        {
            findings.AddRange(Analyze(path, new WorkBudget(MaxStepsPerFile, TimeSpan.FromMinutes(1), Cancellation)));
        }
        catch (TrustSyntaxException error)
        {
            // A damaged KeyNote file can be taken for a language whose parser knows nothing of passphrases.
            findings.Add(AnalyzerRules.SyntaxError.At(error.Span, Passphrases.MaskValue(error.Problem), error.Hint));
        }
        catch (TrustException error)
        {
            findings.Add(AnalyzerRules.FileNotAnalyzed.ForFile(path, error.Message));
        }

        return findings;
    }

    private IEnumerable<TrustFinding> Analyze(string path, WorkBudget budget)
    {
        // Only KeyNote may be in an encoding other than Unicode, because its signatures cover bytes.
        var file = AssertionSource.ReadCredentials(path);
        var language = LanguageOf(file.Text);
        var source =
            language != TrustLanguage.KeyNote && file.Encoding == Encoding.Latin1
                ? InputFile.ReadSource(path)
                : file.Text;
        return language switch
        {
            TrustLanguage.KeyNote => _keyNote.Analyze(file, budget),
            TrustLanguage.Policy => new PolicyAnalyzer(budget).Analyze(source),
            TrustLanguage.Qcm => QcmAnalyzer.Analyze(source),
            _ => DatalogAnalyzer.Analyze(source, budget),
        };
    }
}
