using System.Management.Automation;
using TrustTools.Policy;
using TrustTools.Text;

namespace TrustTools.PowerShell;

/// <summary>A command that analyses a policy.</summary>
public abstract class PolicyCmdlet : TrustCmdlet
{
    private protected PolicyCmdlet() { }

    [Parameter(Position = 0, ValueFromPipeline = true)]
    public object? Policy { get; set; }

    [Parameter]
    [SupportsWildcards]
    public string[]? PolicyPath { get; set; }

    // A misspelt name is a new entity with no rights, which gives a reassuring answer to the wrong question.
    private protected void WarnOfUnknown(IEnumerable<string> names)
    {
        if (Display.List(names) is { Length: > 0 } list)
        {
            WriteWarning($"The policy does not mention {Display.Shorten(list)}. Names are case-sensitive.");
        }
    }

    private protected PolicyModel ReadModel() =>
        MyInvocation.ExpectingInput && Arguments.IsLineOfFile(Policy)
            ? throw TrustException.InvalidArgument(
                "Each piped line would be a policy of its own; "
                    + "use -PolicyPath, or pipe the lines to Import-PolicyModel."
            )
            : PolicyArguments.Model(this, Policy, PolicyPath, Cancellation);
}
