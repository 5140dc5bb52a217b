using System.Management.Automation;
using TrustTools.KeyNote;
using TrustTools.KeyNote.Syntax;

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
            ImportEach(files, file => Keep(KeyNoteArguments.CredentialFile(file)));
        }
        else
        {
            _pipedLines.Accept(Text, Import);
        }
    }

    private protected override void End() => _pipedLines.Flush(Import);

    private void Import(object? text) =>
        WriteObject(Keep(KeyNoteArguments.AssertionsToKeep(text, nameof(Text))), enumerateCollection: true);

    private KeyNoteAssertion[] Keep(IEnumerable<ParsedAssertion> assertions)
    {
        var all = assertions.ToLookup(parsed => parsed.IsStrayClauses);
        foreach (var stray in all[true])
        {
            WriteWarning(stray.StrayClausesWarning);
        }

        return KeyNoteArguments.Strictly(all[false]);
    }
}
