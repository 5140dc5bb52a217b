using System.Text.RegularExpressions;

namespace TrustTools.Text;

/// <summary>Tells the languages apart by a file's extension or, failing that, by how its text begins.</summary>
internal static partial class LanguageDetector
{
    private const RegexOptions Options = RegexOptions.CultureInvariant | RegexOptions.Singleline;

    /// <summary>Whether a file in a folder is taken to be a policy.</summary>
    public static bool IsPolicyFile(string path) =>
        FromExtension(path) is not null || path.EndsWith(".policy", StringComparison.OrdinalIgnoreCase);

    public static TrustLanguage Detect(SourceText source) =>
        FromExtension(source.Path)
        ?? Opening().Match(source.Text).Groups switch
        {
            var groups when groups["keynote"].Success => TrustLanguage.KeyNote,
            var groups when groups["qcm"].Success => TrustLanguage.Qcm,
            var groups
                when groups["policy"].Success
                    || source.Path?.EndsWith(".policy", StringComparison.OrdinalIgnoreCase) == true =>
                TrustLanguage.Policy,
            _ => TrustLanguage.Biscuit,
        };

    // ".policy" is not here, because isakmpd uses it for KeyNote.
    private static TrustLanguage? FromExtension(string? path) =>
        Path.GetExtension(path)?.ToUpperInvariant() switch
        {
            ".DATALOG" or ".DL" => TrustLanguage.Biscuit,
            ".KN" or ".KEYNOTE" => TrustLanguage.KeyNote,
            ".QCM" => TrustLanguage.Qcm,
            _ => null,
        };

    [GeneratedRegex(
        @"\A(?>\s+|(?:#|//)[^\n]*|/\*.*?\*/)*(?:(?<keynote>(?i:KeyNote-Version|Local-Constants|Authorizer|Licensees|Conditions|Comment):)|(?<qcm>\w+[+-]?\s*=)|(?<policy>(?:initially|trans|is)\s))",
        Options
    )]
    private static partial Regex Opening();
}
