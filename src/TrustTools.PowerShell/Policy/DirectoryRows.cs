using System.Text.RegularExpressions;
using TrustTools.Policy;
using TrustTools.Policy.Model;
using TrustTools.Text;

namespace TrustTools.PowerShell;

/// <summary>Reads memberships and grants from objects, such as those of Import-Csv.</summary>
internal static partial class DirectoryRows
{
    private static readonly string[] EffectColumns = ["Effect", "AccessControlType"];

    public static void AddMemberships(DirectoryData data, IEnumerable<object?> rows)
    {
        foreach (var row in Read(rows, "Membership"))
        {
            var kind = row.Optional("Kind")?.Trim().ToUpperInvariant() switch
            {
                null or "SUBJECT" => Sort.Subject,
                "RIGHT" => Sort.Right,
                "OBJECT" => Sort.Object,
                _ => throw row.Error("has a Kind other than Subject, Right or Object"),
            };
            data.Memberships.Add((kind, row.Columns.ContainsKey("Member") ? row.Optional("Member") : row.Required("Member"), row.Required("Group")));
        }
    }

    public static void AddGrants(DirectoryData data, IEnumerable<object?> rows)
    {
        foreach (var row in Read(rows, "Grant"))
        {
            data.Grants.Add((row.Required("Subject"), row.Required("Right"), row.Required("Object"), Allows(row)));
        }
    }

    private static bool Allows(Row row)
    {
        // Passing over a column that marks denials would turn each of them into a grant.
        var others = row.Columns.Where(entry => entry.Key.ToUpperInvariant() is not ("SUBJECT" or "RIGHT" or "OBJECT") && !EffectColumns.Contains(entry.Key, StringComparer.OrdinalIgnoreCase));
        if (others.FirstOrDefault(entry => DenialColumn().IsMatch(entry.Key) || DenialValue().IsMatch(entry.Value?.ToString() ?? "")).Key is { } suspect)
        {
            throw row.Error($"seems to mark denials in '{suspect}'; drop that property, and put Allow or Deny in one named Effect");
        }

        var effects = EffectColumns.Where(row.Columns.ContainsKey).Select(column => row.Required(column).Trim().ToUpperInvariant() switch
        {
            "ALLOW" or "GRANT" => true,
            "DENY" => false,
            _ => throw row.Error($"has an {column} other than Allow or Deny"),
        });
        return effects.ToArray().All(allows => allows);
    }

    [GeneratedRegex("deny|denied|^(is)?(allow|grant|block)(ed)?$|^answer$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex DenialColumn();

    [GeneratedRegex(@"^\s*(deny|denied|block|blocked|forbid|forbidden)\s*$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex DenialValue();

    private static IEnumerable<Row> Read(IEnumerable<object?> rows, string parameter) => rows
        .Select((item, index) => new Row(parameter, index + 1, Arguments.TryEntries(item)?.DistinctBy(entry => entry.Name.Trim(), StringComparer.OrdinalIgnoreCase)
            .ToDictionary(entry => entry.Name.Trim(), entry => Arguments.Unwrap(entry.Value), StringComparer.OrdinalIgnoreCase)
            ?? throw Arguments.WrongType(parameter, "objects, such as those of Import-Csv", item)))
        .Where(row => row.Columns.Values.Any(value => !string.IsNullOrWhiteSpace(value?.ToString())));

    private sealed record Row(string Parameter, int Number, Dictionary<string, object?> Columns)
    {
        public string? Optional(string column) => Columns.GetValueOrDefault(column) is var value && value is not (null or IConvertible or Guid or Uri)
            ? throw Error($"has {Arguments.Describe(value)} in {column}; give one name as text, and a row for each name")
            : Convert.ToString(value, System.Globalization.CultureInfo.InvariantCulture) is { } text && !string.IsNullOrWhiteSpace(text)
                ? text.Contains('\uFFFD') ? throw Error($"has a damaged character in {column}; read the file with the -Encoding it was saved in") : text
                : null;

        public string Required(string column) => Optional(column) ?? throw Error(Columns.ContainsKey(column)
            ? $"has an empty {column}"
            : $"has no {column}; it has {Display.Shorten(Display.List(Columns.Keys.Select(name => $"'{name}'")))}. Check the header line and Import-Csv's -Delimiter");

        public TrustException Error(string problem) => new("InvalidRow", FailureKind.InvalidData, $"Row {Number} of -{Parameter} {problem}.");
    }
}
