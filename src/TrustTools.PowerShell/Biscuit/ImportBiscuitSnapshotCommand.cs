using System.Management.Automation;
using TrustTools.Biscuit;
using TrustTools.Biscuit.Wire;
using TrustTools.IO;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsData.Import, "BiscuitSnapshot", DefaultParameterSetName = ValueSet)]
[OutputType(typeof(BiscuitSnapshot))]
public sealed class ImportBiscuitSnapshotCommand : ImportCmdlet
{
    // Room for the largest snapshot as base64.
    private const int MaxFileBytes = Messages.MaxCharactersPerByte * SnapshotCodec.MaxBytes;

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = ValueSet)]
    [Alias("Snapshot")]
    public object? InputObject { get; set; }

    private protected override void Process()
    {
        if (FindFiles(InputObject) is { } files)
        {
            ImportEach(files, file => [Read(InputFile.ReadBytes(file, MaxFileBytes))]);
        }
        else
        {
            WriteObject(Read(InputObject));
        }
    }

    private static BiscuitSnapshot Read(object? value) => BiscuitArguments.Snapshot(value, nameof(InputObject));
}
