using static TrustTools.TrustFindingSeverity;

namespace TrustTools.Analysis;

/// <summary>The rules for PowerShell scripts. Users exclude rules by id, so an id never changes.</summary>
internal static class ScriptRules
{
    public static readonly AnalyzerRule ScriptAlwaysTrue = new(
        nameof(ScriptAlwaysTrue),
        Error,
        "A condition tests something made from a decision, which is the same for an allow and a denial.",
        "Test the decision itself, or write '$decision | Assert-TrustAllowed'."
    );

    public static readonly AnalyzerRule ScriptPartialRefusal = new(
        nameof(ScriptPartialRefusal),
        Error,
        "A guard stops some refusals and treats the others as it treats an allow.",
        "Write '$decision | Assert-TrustAllowed', or refuse with 'if (-not $decision)'."
    );

    public static readonly AnalyzerRule ScriptComparedWithText = new(
        nameof(ScriptComparedWithText),
        Error,
        "A decision, which is a Boolean, is compared with text.",
        "Write '$decision | Assert-TrustAllowed', or refuse with 'if (-not $decision)'."
    );

    public static readonly AnalyzerRule ScriptDroppedDecision = new(
        nameof(ScriptDroppedDecision),
        Error,
        "Nothing tests a decision, and a denial is no error.",
        "Pipe the decision to Assert-TrustAllowed."
    );

    public static readonly AnalyzerRule ScriptMissingDecision = new(
        nameof(ScriptMissingDecision),
        Error,
        "The result of a pipe that can be empty is compared with $false.",
        "Pipe the decision to Assert-TrustAllowed, which also stops when there is none."
    );

    public static readonly AnalyzerRule ScriptSeveralDecisions = new(
        nameof(ScriptSeveralDecisions),
        Error,
        "One condition tests a list of decisions.",
        "Pipe the decisions to Assert-TrustAllowed, or test them one at a time."
    );

    public static readonly AnalyzerRule ScriptExtraOutput = new(
        nameof(ScriptExtraOutput),
        Error,
        "A condition tests a decision together with other output.",
        "Send the other output to Write-Verbose or $null, and pipe the decision to Assert-TrustAllowed."
    );

    public static readonly AnalyzerRule ScriptDecisionInJson = new(
        nameof(ScriptDecisionInJson),
        Error,
        "A whole decision is converted to JSON.",
        "Convert '$decision.Allowed' and '$decision.Outcome', and have the reader test Allowed."
    );

    public static readonly AnalyzerRule ScriptInterpolatedPolicy = new(
        nameof(ScriptInterpolatedPolicy),
        Error,
        "Datalog or KeyNote conditions are built from values as text.",
        "Put the text in single quotes, and pass values with -Parameter or -Fact, or in KeyNote with -Constant."
    );

    public static IReadOnlyList<AnalyzerRule> All { get; } =
    [
        ScriptAlwaysTrue,
        ScriptPartialRefusal,
        ScriptComparedWithText,
        ScriptDroppedDecision,
        ScriptMissingDecision,
        ScriptSeveralDecisions,
        ScriptExtraOutput,
        ScriptDecisionInJson,
        ScriptInterpolatedPolicy,
    ];
}
