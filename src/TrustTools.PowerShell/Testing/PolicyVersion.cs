using System.Management.Automation;
using TrustTools.Biscuit;
using TrustTools.IO;
using TrustTools.KeyNote;
using TrustTools.KeyNote.Syntax;
using TrustTools.Policy;
using TrustTools.Qcm;
using TrustTools.Qcm.Syntax;
using TrustTools.Text;

namespace TrustTools.PowerShell;

/// <summary>One side of a comparison. It decides by running the language's own command, so that nothing can differ from real use.</summary>
internal sealed class PolicyVersion
{
    private static readonly string[] PolicyParameters =
    [
        "Authorizer",
        "AuthorizerPath",
        "Snapshot",
        "Policy",
        "PolicyPath",
        "Session",
        "Program",
    ];

    private readonly object? _policy;
    private readonly string[]? _paths;

    /// <param name="parameter">The parameter that holds it; its twin ends in "Path".</param>
    public PolicyVersion(
        TrustCmdlet command,
        string parameter,
        object? policy,
        string[]? paths,
        TrustLanguage? language,
        CancellationToken cancellation
    )
    {
        _ = command.OneOf(parameter, parameter + "Path")
            ?? throw TrustException.InvalidArgument($"Give -{parameter} or -{parameter}Path.");
        _paths = paths is null ? null : command.ResolveInputPaths(paths);
        Language = language
            ?? Arguments.Unwrap(Arguments.Items(policy).FirstOrDefault()) switch
            {
                BiscuitAuthorizer => TrustLanguage.Biscuit,
                KeyNoteSession or KeyNoteAssertion => TrustLanguage.KeyNote,
                PolicyModel => TrustLanguage.Policy,
                QcmProgram => TrustLanguage.Qcm,
                _ => LanguageDetector.Detect(
                    _paths is null
                        ? new SourceText(Arguments.Text(policy, parameter))
                        : AssertionSource.ReadCredentials(_paths[0]).Text
                ),
            };
        _policy =
            Language == TrustLanguage.Policy
                ? PolicyArguments.Model(command, policy, _paths, cancellation, parameter)
                : policy;
    }

    public TrustLanguage Language { get; }

    /// <summary>One decision, or one for each of several queries.</summary>
    public DecisionSummary[] Decide(Dictionary<string, object?> request)
    {
        if (Array.Find(PolicyParameters, request.ContainsKey) is { } name)
        {
            throw TrustException.InvalidArgument($"a request cannot have its own {name}");
        }

        var (command, parameter, policy) = Language switch
        {
            TrustLanguage.Biscuit => (
                request.ContainsKey("Token") ? typeof(TestBiscuitCommand) : typeof(TestBiscuitAuthorizerCommand),
                _paths is null ? "Authorizer" : "AuthorizerPath",
                _paths ?? _policy
            ),
            TrustLanguage.KeyNote => (
                typeof(TestKeyNoteComplianceCommand),
                _paths is not null ? "PolicyPath"
                : Arguments.Unwrap(_policy) is KeyNoteSession ? "Session"
                : "Policy",
                _paths ?? _policy
            ),
            TrustLanguage.Policy => (typeof(InvokePolicyQueryCommand), "Policy", _policy),
            _ => (
                typeof(TestQcmMemberCommand),
                "Program",
                _paths is null
                    ? _policy
                    : new QcmProgram(
                        Array.ConvertAll(_paths, InputFile.ReadSource),
                        new KeyNames(null, QcmArguments.Aliases(request.GetValueOrDefault("Principal")))
                    )
            ),
        };
        var attribute = (CmdletAttribute)Attribute.GetCustomAttribute(command, typeof(CmdletAttribute))!;
        using var shell = System.Management.Automation.PowerShell.Create(RunspaceMode.CurrentRunspace);
        shell
            .AddCommand(new CmdletInfo($"{attribute.VerbName}-{attribute.NounName}", command))
            .AddParameters(request)
            .AddParameter(parameter, policy)
            .AddParameter("ErrorAction", ActionPreference.Ignore);
        try
        {
            return [.. shell.Invoke().Select(decision => DecisionSummary.From(decision)!)];
        }
        catch (ParameterBindingException error)
        {
            throw TrustException.InvalidArgument(Secrets.Mask(error.Message));
        }
    }
}
