using System.Text.RegularExpressions;
using TrustTools.Text;

namespace TrustTools.PowerShell;

internal static partial class PolicyFiles
{
    /// <summary>The files named, and the policy files under each folder named. A folder with none is an error, so that a gate cannot pass on nothing.</summary>
    public static IEnumerable<string> Find(TrustCmdlet command, IEnumerable<string> paths, bool literal = false) =>
        command
            .ResolveInputPaths(paths, literal)
            .SelectMany(path =>
                !Directory.Exists(path) ? [path]
                : Search(path) is { Length: > 0 } files ? files
                : throw new TrustException(
                    "FileNotFound",
                    FailureKind.NotFound,
                    $"'{path}' holds no .datalog, .dl, .kn, .keynote, .policy or .qcm file."
                )
            );

    // A folder that cannot be listed could hold anything, so it is not passed over.
    private static string[] Search(string folder)
    {
        try
        {
            return
            [
                .. Directory
                    .EnumerateFiles(
                        folder,
                        "*",
                        new EnumerationOptions { RecurseSubdirectories = true, IgnoreInaccessible = false }
                    )
                    .Where(file =>
                        LanguageDetector.IsPolicyFile(file) && !PublishedFile().IsMatch(Path.GetFileName(file))
                    )
                    .Order(StringComparer.Ordinal),
            ];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new TrustException(
                "FileUnreadable",
                FailureKind.Unavailable,
                $"Cannot search '{folder}': {error.Message}",
                error
            );
        }
    }

    // Publish-QcmProgram writes binary files with the extension of QCM programs.
    [GeneratedRegex(@"\A(index|manifest|serials|[0-9a-f]{16}-[0-9]+-[0-9]+)\.qcm\z")]
    private static partial Regex PublishedFile();
}
