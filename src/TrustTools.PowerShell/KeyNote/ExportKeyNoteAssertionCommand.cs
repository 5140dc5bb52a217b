using System.Management.Automation;
using TrustTools.IO;
using TrustTools.KeyNote;
using TrustTools.KeyNote.Model;
using TrustTools.Text;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsData.Export, "KeyNoteAssertion", SupportsShouldProcess = true)]
[OutputType(typeof(string))]
public sealed class ExportKeyNoteAssertionCommand : ExportCmdlet
{
    private readonly List<KeyNoteAssertion> _assertions = [];
    private readonly PipedLines _pipedLines = new();

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    public object Assertion { get; set; } = null!;

    private protected override void Process() => _pipedLines.Accept(Assertion, Collect);

    private protected override void End()
    {
        _pipedLines.Flush(Collect);
        if (_assertions.Count > 0)
        {
            var text = string.Join('\n', _assertions);
            byte[] bytes = [.. _assertions.SelectMany(assertion => assertion.ToBytes().Prepend((byte)'\n')).Skip(1)];
            OutputLimit.Require("The assertions' text", bytes.Length, SourceText.MaxLength);
            Export(
                (Path ?? LiteralPath) is null ? text : bytes,
                "Write KeyNote assertions",
                ownerOnly: Passphrases.AppearIn(text)
            );
        }
    }

    private void Collect(object? value) =>
        _assertions.AddRange(KeyNoteArguments.Strictly(KeyNoteArguments.Assertions(value, nameof(Assertion))));
}
