using TrustTools.Analysis;
using TrustTools.Decisions;
using TrustTools.KeyNote.Signatures;

namespace TrustTools.PowerShell;

/// <summary>For a parameter that cannot have its enumeration's type, such as a guard's.</summary>
internal sealed class ChoiceCompleter<T> : Completer
    where T : struct, Enum
{
    protected override IEnumerable<string> Names(string parameter, CommandLine line) => Enum.GetNames<T>();
}

internal sealed class DenialCompleter : Completer
{
    protected override IEnumerable<string> Names(string parameter, CommandLine line) =>
        Enum.GetNames<Outcome>().Where(name => name != nameof(Outcome.Allowed)).Order(StringComparer.Ordinal);
}

internal sealed class KeyNoteAlgorithmCompleter : Completer
{
    protected override IEnumerable<string> Names(string parameter, CommandLine line) => SignatureAlgorithm.Names;
}

internal sealed class ComplianceValueCompleter : Completer
{
    protected override IEnumerable<string> Names(string parameter, CommandLine line) =>
        Arguments
            .Strings(line["Values"] ?? "false,true", "Values")
            .SelectMany(values =>
                values.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            );
}

internal sealed class AnalyzerRuleCompleter : Completer
{
    protected override IEnumerable<string> Names(string parameter, CommandLine line) =>
        AnalyzerRules.All.Select(rule => rule.Id);
}
