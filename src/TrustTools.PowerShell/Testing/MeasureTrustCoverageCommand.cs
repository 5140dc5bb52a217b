using System.Management.Automation;
using TrustTools.Biscuit.Analysis;
using TrustTools.Biscuit.Explanations;
using TrustTools.Biscuit.Syntax;
using TrustTools.Decisions;
using TrustTools.IO;
using TrustTools.KeyNote;
using TrustTools.KeyNote.Syntax;
using TrustTools.Policy;
using TrustTools.Policy.Evaluation;
using TrustTools.Qcm;
using TrustTools.Qcm.Analysis;
using TrustTools.Text;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsDiagnostic.Measure, "TrustCoverage", SupportsShouldProcess = true)]
[OutputType(typeof(TrustCoverageReport))]
public sealed class MeasureTrustCoverageCommand : TrustCmdlet
{
    private const int MissedShown = 30;

    [Parameter(Mandatory = true, Position = 0)]
    public ScriptBlock ScriptBlock { get; set; } = null!;

    [Parameter]
    [ValidateNotNullOrEmpty]
    [SupportsWildcards]
    public string[]? Path { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? CoberturaPath { get; set; }

    [Parameter]
    [ValidateRange(0, 100)]
    public double Minimum { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    private protected override bool IsGate => WasGiven(nameof(Minimum));

    private protected override void End()
    {
        // The block may change the current folder.
        var (root, target) = (SessionState.Path.CurrentFileSystemLocation.ProviderPath, CoberturaPath is null ? null : ResolveLiteralPath(CoberturaPath));
        var report = Measure(Path is null ? null : [.. PolicyFiles.Find(this, Path)]);
        if (target is not null)
        {
            WriteFile(target, "Write Cobertura report", TextDecoder.Utf8.GetBytes(CoberturaReport.Write(report, root, DateTimeOffset.UtcNow)), Force);
        }

        if (report.Total == 0)
        {
            WriteWarning("No decision used a policy file with anything to cover. Policies given as text, and decisions in other processes, are not measured.");
        }

        WriteObject(report);
        if (100.0 * report.Covered < Minimum * report.Total || (report.Total == 0 && Minimum > 0))
        {
            var summary = FormattableString.Invariant($"Coverage is {report.Percent}% ({report.Covered} of {report.Total}), below the minimum of {Minimum}%.");
            throw ErrorRecords.Fatal("CoverageTooLow", string.Join("\n  ", report.Missed.Take(MissedShown).Select(item => item.ToString()).Prepend(summary)));
        }
    }

    private TrustCoverageReport Measure(HashSet<string>? files)
    {
        using var recorder = new CoverageRecorder();
        recorder.Add([.. (files ?? []).SelectMany(PartsOf)], []);
        var output = ScriptBlock.Invoke();
        return new TrustCoverageReport(Array.FindAll(recorder.Items, item => files?.Contains(item.Path) != false), [.. output]);
    }

    private IEnumerable<PolicyPart> PartsOf(string path)
    {
        var file = AssertionSource.ReadCredentials(path);
        return LanguageDetector.Detect(file.Text) switch
        {
            TrustLanguage.KeyNote => AssertionParser.ParseStrictly(file).SelectMany(assertion => KeyNoteDecision.PartsOf(assertion.Conditions)),
            TrustLanguage.Policy => PolicyDecision.PartsOf(new PolicyModel([file.Text], Run.Budget(Cancellation))),
            TrustLanguage.Qcm => QcmAnalyzer.LoadWithStandIns(file.Text).Definitions.Values.SelectMany(QcmDecision.PartsOf),
            _ => BiscuitCoverage.Parts(DatalogParser.ParseAuthorizer([file.Text], new UnknownParameters())),
        };
    }
}
