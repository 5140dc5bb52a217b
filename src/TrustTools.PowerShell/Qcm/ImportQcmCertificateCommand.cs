using System.Management.Automation;
using TrustTools.Qcm;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsData.Import, "QcmCertificate", DefaultParameterSetName = ValueSet)]
[OutputType(typeof(QcmCertificate))]
public sealed class ImportQcmCertificateCommand : ImportCmdlet
{
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = ValueSet)]
    [Alias("Text")]
    public object? Certificate { get; set; }

    private protected override void Process()
    {
        if (FindFiles(Certificate) is { } files)
        {
            ImportEach(files, file => Read(new FileInfo(file)));
        }
        else if (!Arguments.IsBlankLineOfFile(Certificate))
        {
            WriteObject(Read(Certificate), enumerateCollection: true);
        }
    }

    private static QcmCertificate[] Read(object? value)
    {
        var all = QcmArguments.Certificates(value).Select(read => read()).ToArray();

        // A bucket of a publication may well be empty.
        var mayBeEmpty = value is FileInfo { Extension: ".qcm" };
        return all.Length > 0 || mayBeEmpty ? all : throw Qcm.Wire.Envelope.Invalid("There is no certificate in it.");
    }
}
