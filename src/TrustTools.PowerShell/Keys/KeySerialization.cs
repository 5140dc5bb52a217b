using System.Management.Automation;

namespace TrustTools.PowerShell;

/// <summary>
/// Without a depth of its own, a key nested in a job's result arrives as bare text and loses its expiry.
/// A types file would do the same, but fails when a second copy of the module is imported.
/// </summary>
public sealed class KeySerialization : IModuleAssemblyInitializer
{
    public void OnImport()
    {
        using var shell = System.Management.Automation.PowerShell.Create(RunspaceMode.CurrentRunspace);
        shell
            .AddCommand(
                new CmdletInfo(
                    "Update-TypeData",
                    Type.GetType(
                        "Microsoft.PowerShell.Commands.UpdateTypeDataCommand, Microsoft.PowerShell.Commands.Utility",
                        throwOnError: true
                    )
                )
            )
            .AddParameter("TypeName", typeof(TrustPublicKey).FullName)
            .AddParameter("SerializationDepth", 1)
            .AddParameter("Force")
            .Invoke();
    }
}
