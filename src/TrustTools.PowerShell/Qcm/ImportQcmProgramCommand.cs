using System.Management.Automation;
using TrustTools.Qcm;
using TrustTools.Qcm.Syntax;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsData.Import, "QcmProgram")]
[OutputType(typeof(QcmProgram))]
public sealed class ImportQcmProgramCommand : SourceCmdlet
{
    [Parameter]
    [ValidateNotNull]
    public object? Self { get; set; }

    [Parameter]
    public object? Principal { get; set; }

    [Parameter]
    [ValidateNotNull]
    public object? Data { get; set; }

    private protected override void End()
    {
        var sources = ReadSources();
        var data = Data is null
            ? null
            : Arguments
                .Entries(Data, nameof(Data))
                .ToDictionary(entry => entry.Name, entry => QcmDataArguments.ToSource(this, entry.Name, entry.Value));
        WriteObject(
            sources.Length > 0 || data is not null
                ? new QcmProgram(
                    sources,
                    new KeyNames(
                        Self is null ? null : KeyArguments.PublicKey(Self, nameof(Self)),
                        QcmArguments.Aliases(Principal)
                    ),
                    data
                )
                : throw TrustException.InvalidArgument("Give -Text, -Path or -Data.")
        );
    }
}
