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
        return Arguments.Unwrap(policy) as PolicyModel
            ?? new PolicyModel(
                given != parameter
                    ? command.ReadSources(Arguments.Paths(paths, given))
                    :
                    [
                        new SourceText(
                            Arguments.IsDeserialized<PolicyModel>(policy)
                                ? policy!.ToString()!
                                : Arguments.Text(policy, parameter)
                        ),
                    ],
                Run.Budget(cancellation),
                isCopy: Arguments.IsDeserialized<PolicyModel>(policy)
            );
    }
}
