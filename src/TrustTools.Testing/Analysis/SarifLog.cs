using System.Text.Json;
using System.Text.Json.Nodes;
using TrustTools.Analysis;

namespace TrustTools.Testing.Analysis;

/// <summary>Writes findings as SARIF 2.1.0.</summary>
internal static class SarifLog
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    /// <param name="root">The folder that locations are relative to.</param>
    public static string Write(IEnumerable<TrustFinding> findings, List<AnalyzerRule> rules, string root) =>
        new JsonObject
        {
            ["$schema"] = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
            ["version"] = "2.1.0",
            ["runs"] = new JsonArray(
                new JsonObject
                {
                    ["tool"] = new JsonObject
                    {
                        ["driver"] = new JsonObject
                        {
                            ["name"] = "TrustTools",
                            ["rules"] = new JsonArray([.. rules.Select(Describe)]),
                        },
                    },
                    ["columnKind"] = "utf16CodeUnits",
                    ["results"] = new JsonArray([
                        .. findings.Select(finding =>
                            Describe(finding, rules.FindIndex(rule => rule.Id == finding.RuleId), root)
                        ),
                    ]),
                }
            ),
        }.ToJsonString(Indented) + "\n";

    private static JsonObject Describe(AnalyzerRule rule) =>
        new()
        {
            ["id"] = rule.Id,
            ["shortDescription"] = Message(rule.Summary),
            ["fullDescription"] = Message($"{rule.Summary} {rule.Fix}"),
            ["help"] = Message(rule.Fix),
            ["defaultConfiguration"] = new JsonObject { ["level"] = Level(rule.Severity) },
        };

    private static JsonObject Describe(TrustFinding finding, int ruleIndex, string root) =>
        new()
        {
            ["ruleId"] = finding.RuleId,
            ["ruleIndex"] = ruleIndex,
            ["level"] = Level(finding.Severity),
            ["message"] = Message($"{finding.Message.TrimEnd('.')}. {finding.Fix}"),
            ["locations"] = new JsonArray(
                new JsonObject
                {
                    ["physicalLocation"] = new JsonObject
                    {
                        ["artifactLocation"] = new JsonObject { ["uri"] = UriOf(finding.Path, root) },
                        ["region"] = new JsonObject { ["startLine"] = finding.Line, ["startColumn"] = finding.Column },
                    },
                }
            ),
        };

    // In SARIF a single brace belongs to a placeholder such as {0}.
    private static JsonObject Message(string text) => new() { ["text"] = text.Replace("{", "{{").Replace("}", "}}") };

    private static string Level(TrustFindingSeverity severity) =>
        severity switch
        {
            TrustFindingSeverity.Error => "error",
            TrustFindingSeverity.Warning => "warning",
            _ => "note",
        };

    private static string UriOf(string path, string root)
    {
        // A file on another drive has no relative path.
        var relative = Path.GetRelativePath(root, path);
        return Path.IsPathRooted(relative)
            ? new Uri(path).AbsoluteUri
            : string.Join('/', relative.Split(Path.DirectorySeparatorChar).Select(Uri.EscapeDataString));
    }
}
