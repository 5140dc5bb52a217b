using System.Management.Automation;
using System.Runtime.Loader;

namespace TrustTools.Loader;

/// <summary>
/// Runs before PowerShell inspects the cmdlets, and sends their requests for engines to the private load context.
/// </summary>
public sealed class ModuleInitializer : IModuleAssemblyInitializer
{
    // One context for the life of the process: objects made before a forced import must still bind after it.
    private static readonly Lazy<PrivateLoadContext> Context = new(() =>
    {
        var moduleFolder = Path.GetDirectoryName(typeof(ModuleInitializer).Assembly.Location)!;
        var context = new PrivateLoadContext(Path.Combine(moduleFolder, "lib"));
        AssemblyLoadContext.Default.Resolving += (_, name) => context.LoadEngine(name);
        return context;
    });

    public void OnImport() => _ = Context.Value;
}
