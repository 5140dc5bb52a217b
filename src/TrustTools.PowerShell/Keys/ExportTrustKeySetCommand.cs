using System.Management.Automation;
using System.Text;
using TrustTools.Keys;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsData.Export, "TrustKeySet", SupportsShouldProcess = true)]
[OutputType(typeof(string))]
public sealed class ExportTrustKeySetCommand : KeyExportCmdlet
{
    private protected override void Export(IReadOnlyList<object?> keys)
    {
        var json = WebKeySet.Write(KeyArguments.PublicKeys(keys, nameof(Key)));
        if (Path is null)
        {
            WriteObject(json);
        }
        else
        {
            WriteFile(Path, "Export key set", Encoding.UTF8.GetBytes(json + "\n"), Force);
        }
    }
}
