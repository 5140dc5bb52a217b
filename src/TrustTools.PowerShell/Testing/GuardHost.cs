using System.Management.Automation;
using System.Reflection;
using System.Runtime.CompilerServices;
using TrustTools.Decisions;
using TrustTools.Engines;
using TrustTools.Text;

namespace TrustTools.PowerShell;

/// <summary>Runs the module's own guards in the caller's session.</summary>
internal sealed class GuardHost : IGuardHost
{
    // By type and not through the session, where a mock or a function of the same name could stand in for the command.
    private static readonly Dictionary<string, Type> Guards = typeof(GuardCmdlet)
        .Assembly.GetExportedTypes()
        .Where(type => type.IsSubclassOf(typeof(GuardCmdlet)) && !type.IsAbstract)
        .ToDictionary(NameOf);

    private readonly ConditionalWeakTable<Decision, PSObject> _written = [];

    public DateTimeOffset Now { get; } = DateTimeOffset.UtcNow;

    public IReadOnlyList<Decision> Run(string command, Request request)
    {
        using var shell = System.Management.Automation.PowerShell.Create(RunspaceMode.CurrentRunspace);
        shell.AddCommand(new CmdletInfo(command, Guards[command]));
        shell.AddParameters(request.Arguments.ToDictionary());

        // Each error also comes back as a decision.
        shell.AddParameter("ErrorAction", ActionPreference.Ignore);
        try
        {
            return [.. shell.Invoke().Select(Keep)];
        }
        catch (ParameterBindingException error)
        {
            throw TrustException.InvalidArgument(Secrets.Mask(error.Message));
        }
    }

    public IReadOnlyDictionary<string, TrustPublicKey> ReadAliases(object? argument) => QcmArguments.Aliases(argument);

    /// <summary>The decision as its command wrote it.</summary>
    public DecisionSummary AsWritten(Decision decision)
    {
        _written.TryGetValue(decision, out var written);
        return new DecisionSummary(decision.Outcome, written!);
    }

    private static string NameOf(Type command)
    {
        var attribute = command.GetCustomAttribute<CmdletAttribute>()!;
        return $"{attribute.VerbName}-{attribute.NounName}";
    }

    private Decision Keep(PSObject written)
    {
        var decision = DecisionObject.Find(written)!;
        _written.AddOrUpdate(decision, written);
        return decision;
    }
}
