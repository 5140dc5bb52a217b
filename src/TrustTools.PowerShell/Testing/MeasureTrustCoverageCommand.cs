using System.Globalization;
using System.Management.Automation;
using System.Runtime.ExceptionServices;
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

/// <summary>A gate. Its parameters are untyped, as a guard's are, since a binding error would let the script run on.</summary>
[Cmdlet(VerbsDiagnostic.Measure, "TrustCoverage", SupportsShouldProcess = true)]
[OutputType(typeof(TrustCoverageReport))]
public sealed class MeasureTrustCoverageCommand : TrustCmdlet
{
    private const int MissedShown = 30;

    [Parameter(Position = 0)]
    public object? ScriptBlock { get; set; }

    [Parameter]
    [SupportsWildcards]
    public object? Path { get; set; }

    [Parameter]
    public object? CoberturaPath { get; set; }

    [Parameter]
    public object? Minimum { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter(ValueFromRemainingArguments = true, DontShow = true)]
    public object?[]? UnknownArgument { get; set; }

    private protected override bool IsGate => true;

    private protected override void End()
    {
        if (WasGiven(nameof(UnknownArgument)))
        {
            throw TrustException.InvalidArgument(
                $"{MyInvocation.MyCommand.Name} was given a value or a parameter that it does not know."
            );
        }

        // All read first, since the block may change the current folder.
        var block =
            Arguments.Unwrap(ScriptBlock) as ScriptBlock
            ?? throw Arguments.WrongType(nameof(ScriptBlock), "a script block", ScriptBlock);
        var (root, target, minimum) = (
            SessionState.Path.CurrentFileSystemLocation.ProviderPath,
            ReadTarget(),
            ReadMinimum()
        );
        var (report, exit) = Measure(
            block,
            WasGiven(nameof(Path)) ? [.. PolicyFiles.Find(this, Arguments.Paths(Path, nameof(Path)))] : null
        );
        if (target is not null)
        {
            WriteFile(
                target,
                "Write Cobertura report",
                TextDecoder.Utf8.GetBytes(CoberturaReport.Write(report, root, DateTimeOffset.UtcNow)),
                Force
            );
        }

        if (report.Total == 0)
        {
            WriteWarning(
                "No decision used a policy file with anything to cover. Policies given as text, and decisions in other processes, are not measured."
            );
        }

        // Before the output, at which Select-Object -First would end this command.
        if (100m * report.Covered < minimum * report.Total || (report.Total == 0 && minimum > 0))
        {
            var summary = FormattableString.Invariant(
                $"Coverage is {report.Percent}% ({report.Covered} of {report.Total}), below the minimum of {minimum}%."
            );
            throw ErrorRecords.Fatal(
                "CoverageTooLow",
                string.Join("\n  ", report.Missed.Take(MissedShown).Select(item => item.ToString()).Prepend(summary))
            );
        }

        exit?.Throw();
        WriteObject(report);
    }

    private string? ReadTarget() =>
        !WasGiven(nameof(CoberturaPath)) ? null
        : Arguments.Paths(CoberturaPath, nameof(CoberturaPath)) is [var path] ? ResolveLiteralPath(path)
        : throw TrustException.InvalidArgument("-CoberturaPath needs one path.");

    private decimal ReadMinimum() =>
        !WasGiven(nameof(Minimum)) ? 0
        : decimal.TryParse(
            Convert.ToString(Arguments.Unwrap(Minimum), CultureInfo.InvariantCulture),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out var percent
        ) && percent is >= 0 and <= 100
            ? percent
        : throw TrustException.InvalidArgument("-Minimum needs a number from 0 to 100.");

    /// <summary>An <c>exit</c> or <c>break</c> in the block is handed back, to take effect once the gate has passed.</summary>
    private (TrustCoverageReport Report, ExceptionDispatchInfo? Exit) Measure(ScriptBlock block, HashSet<string>? files)
    {
        using var recorder = new CoverageRecorder();
        recorder.Add([.. (files ?? []).SelectMany(PartsOf)], []);
        object?[] output = [];
        ExceptionDispatchInfo? exit = null;
        try
        {
            output = [.. block.Invoke()];
        }
        catch (FlowControlException flow)
        {
            exit = ExceptionDispatchInfo.Capture(flow);
        }
        catch (RuntimeException error) when (error is not PipelineStoppedException)
        {
            // An error such as an unknown command would end only this statement, and the script would go on past the gate.
            error.WasThrownFromThrowStatement = true;
            throw;
        }

        return (
            new TrustCoverageReport(Array.FindAll(recorder.Items, item => files?.Contains(item.Path) != false), output),
            exit
        );
    }

    private IEnumerable<PolicyPart> PartsOf(string path)
    {
        var file = AssertionSource.ReadCredentials(path);
        return LanguageDetector.Detect(file.Text) switch
        {
            TrustLanguage.KeyNote => AssertionParser
                .ParseStrictly(file)
                .SelectMany(assertion => KeyNoteDecision.PartsOf(assertion.Conditions)),
            TrustLanguage.Policy => PolicyDecision.PartsOf(new PolicyModel([file.Text], Run.Budget(Cancellation))),
            TrustLanguage.Qcm => QcmAnalyzer
                .LoadWithStandIns(file.Text)
                .Definitions.Values.SelectMany(QcmDecision.PartsOf),
            _ => BiscuitCoverage.Parts(DatalogParser.ParseAuthorizer([file.Text], new UnknownParameters())),
        };
    }
}
