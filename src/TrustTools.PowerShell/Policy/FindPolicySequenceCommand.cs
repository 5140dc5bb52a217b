using System.Management.Automation;
using TrustTools.Policy;
using TrustTools.Policy.Search;
using TrustTools.Text;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsCommon.Find, "PolicySequence")]
[OutputType(typeof(PolicySearchResult))]
public sealed class FindPolicySequenceCommand : PolicyCmdlet
{
    private static readonly SearchLimits Defaults = new();

    [Parameter(Mandatory = true, Position = 1)]
    [ArgumentCompleter(typeof(PolicyNameCompleter))]
    public string Goal { get; set; } = "";

    [Parameter]
    [ValidateRange(0, 100_000)]
    public int MaxDepth { get; set; } = Defaults.MaxDepth;

    [Parameter]
    [ValidateRange(0, 100)]
    public int NewNames { get; set; } = Defaults.NewNames;

    [Parameter]
    [ValidateRange(1, long.MaxValue / 2)]
    public long MaxSteps { get; set; } = Defaults.MaxSteps;

    private protected override void Process()
    {
        using var progress = new Progress(this, "Searching for a sequence");
        var analysis = new SafetyAnalysis(
            ReadModel(),
            Goal,
            new SearchLimits(MaxDepth, NewNames, MaxSteps),
            Cancellation
        );
        WarnOfUnknown(analysis.UnknownNames);
        WriteObject(
            analysis.Search(
                (depth, states) => progress.Report(() => $"depth {depth}, {Display.Count(states, "state")}")
            )
        );
    }
}
