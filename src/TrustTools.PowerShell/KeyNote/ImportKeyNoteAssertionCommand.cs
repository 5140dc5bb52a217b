using System.Management.Automation;
using TrustTools.KeyNote;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsData.Import, "KeyNoteAssertion", DefaultParameterSetName = ValueSet)]
[OutputType(typeof(KeyNoteAssertion))]
public sealed class ImportKeyNoteAssertionCommand : ImportCmdlet
{
    private readonly PipedLines _pipedLines = new();

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = ValueSet)]
    public object? Text { get; set; }

    private protected override void Process()
    {
        if (FindFiles(Text) is { } files)
        {
            ImportEach(files, file => KeyNoteArguments.Strictly(KeyNoteArguments.CredentialFile(file)));
        }
        else
        {
            _pipedLines.Accept(Text, Import);
        }
    }

    private protected override void End() => _pipedLines.Flush(Import);

    private void Import(object? text) => WriteObject(KeyNoteArguments.Strictly(KeyNoteArguments.Assertions(text, nameof(Text))), enumerateCollection: true);
}
