using System.Management.Automation;
using TrustTools.Policy;
using TrustTools.Policy.Evaluation;
using TrustTools.Text;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsData.Import, "PolicyModel")]
[OutputType(typeof(PolicyModel))]
public sealed class ImportPolicyModelCommand : SourceCmdlet
{
    private const int WarningsShown = 10;

    // Null is what a failed Import-Csv leaves behind, and a model without its denials allows too much.
    [Parameter]
    [ValidateNotNull]
    public object[]? Membership { get; set; }

    [Parameter]
    [ValidateNotNull]
    public object[]? Grant { get; set; }

    private protected override void End()
    {
        var sources = ReadSources();
        if (sources.Length == 0 && Membership is null && Grant is null)
        {
            throw TrustException.InvalidArgument("Give -Text, -Path, -Membership or -Grant.");
        }

        var data = new DirectoryData();
        DirectoryRows.AddMemberships(data, WithProgress(Membership ?? [], "Reading memberships"));
        DirectoryRows.AddGrants(data, WithProgress(Grant ?? [], "Reading grants"));
        var model = new PolicyModel(sources, Run.Budget(Cancellation), data);
        foreach (var (first, second) in model.Entities.FindNearDuplicates().Take(WarningsShown))
        {
            var odd = (first + second)
                .Where(PastedText.IsOdd)
                .Select(c => $" One holds {PastedText.Name(c)}.")
                .FirstOrDefault();
            WriteWarning(
                $"{first} and {second} differ only in case, "
                    + $"spacing or the form of a character, and are two different entities.{odd}"
            );
        }

        WriteObject(model);
    }
}
