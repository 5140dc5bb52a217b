using TrustTools.Policy;
using TrustTools.Policy.Evaluation;
using TrustTools.Text;

namespace TrustTools.PowerShell;

internal static class PolicyArguments
{
    /// <summary>The policy given by a parameter or by its twin that ends in "Path".</summary>
    public static PolicyModel Model(
        TrustCmdlet command,
        object? policy,
        object? paths,
        CancellationToken cancellation,
        string parameter = "Policy"
    )
    {
        var given = command.OneOf(parameter, parameter + "Path")
            ?? throw TrustException.InvalidArgument($"Give -{parameter} or -{parameter}Path.");
        if (Arguments.Unwrap(policy) is PolicyModel model)
        {
            return model;
        }

        if (given != parameter)
        {
            return new PolicyModel(command.ReadSources(Arguments.Paths(paths, given)), Run.Budget(cancellation));
        }

        // A model that came through a job or remoting is its text.
        var isCopy = Arguments.IsDeserialized<PolicyModel>(policy);
        var text = isCopy ? policy!.ToString()! : Arguments.Text(policy, parameter);
        return new PolicyModel([new SourceText(text)], Run.Budget(cancellation), isCopy: isCopy);
    }
}
