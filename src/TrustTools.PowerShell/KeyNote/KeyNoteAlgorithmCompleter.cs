using System.Collections;
using System.Management.Automation;
using System.Management.Automation.Language;
using TrustTools.KeyNote.Signatures;

namespace TrustTools.PowerShell;

internal sealed class KeyNoteAlgorithmCompleter : IArgumentCompleter
{
    public IEnumerable<CompletionResult> CompleteArgument(string commandName, string parameterName, string wordToComplete, CommandAst commandAst, IDictionary fakeBoundParameters) =>
        SignatureAlgorithm.Names.Where(name => name.StartsWith(wordToComplete, StringComparison.OrdinalIgnoreCase)).Select(name => new CompletionResult(name));
}
