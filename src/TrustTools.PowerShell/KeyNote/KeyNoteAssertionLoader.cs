using TrustTools.KeyNote;
using TrustTools.KeyNote.Evaluation;
using TrustTools.KeyNote.Syntax;
using TrustTools.Limits;

namespace TrustTools.PowerShell;

/// <summary>Fills an assertion set from the policy and credential parameters that several commands share.</summary>
internal static class KeyNoteAssertionLoader
{
    public static void AddPolicy(
        TrustCmdlet command,
        AssertionSet set,
        object? policy,
        object? policyPath,
        bool skipInvalid,
        WorkBudget budget
    )
    {
        var assertions = command.OneOf("Policy", "PolicyPath") switch
        {
            null => throw TrustException.InvalidArgument("Give -Policy or -PolicyPath."),
            "Policy" => KeyNoteArguments.Assertions(policy, "Policy"),
            _ => command
                .ResolveInputPaths(Arguments.Paths(policyPath, "PolicyPath"))
                .SelectMany(KeyNoteArguments.PolicyFile),
        };
        set.AddPolicy(assertions, skipInvalid, budget);
        foreach (var warning in set.Warnings)
        {
            command.WriteWarning(warning);
        }
    }

    /// <summary>Null stands for no credentials: leaving one out can only lower the answer.</summary>
    public static IEnumerable<ParsedAssertion> Credentials(
        TrustCmdlet command,
        object? assertion,
        object? assertionPath
    ) =>
        KeyNoteArguments
            .Credentials(assertion)
            .Concat(
                Arguments.Items(assertionPath).Any(item => Arguments.Unwrap(item) is not null)
                    ? command
                        .ResolveInputPaths(Arguments.Paths(assertionPath, "AssertionPath"))
                        .SelectMany(KeyNoteArguments.CredentialFile)
                    : []
            );

    public static KeyNoteSignaturePolicy SignaturePolicy(
        TrustCmdlet command,
        object? value,
        KeyNoteSignaturePolicy fallback = KeyNoteSignaturePolicy.Standard
    ) =>
        command.WasGiven("SignaturePolicy")
            ? Arguments.Choice<KeyNoteSignaturePolicy>(value, "SignaturePolicy")
            : fallback;
}
