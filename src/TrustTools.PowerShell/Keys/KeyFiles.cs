using System.Text.RegularExpressions;
using TrustTools.IO;
using TrustTools.Keys;

namespace TrustTools.PowerShell;

internal static partial class KeyFiles
{
    /// <summary>Reads each file in turn. One that fails gets an error naming it, and the others go on.</summary>
    public static void ForEach(TrustCmdlet command, string[] paths, bool literal, Action<byte[]> import)
    {
        // Get-Content in place of a path gives the lines of a key, of which only the first can be told from a file
        // name.
        if (paths.Any(path => path.TrimStart() is "{" or ['-', '-', '-', '-', '-', ..] or ['"', ..]))
        {
            throw KeyGivenAsPath();
        }

        foreach (var path in paths)
        {
            Report(command, "", () => ImportMatches(path));
        }

        void ImportMatches(string path)
        {
            foreach (var file in Resolve(command, path, literal))
            {
                Report(command, "", () => Import(file));
            }
        }

        void Import(string file)
        {
            var content = InputFile.ReadBytes(file, KeyReader.MaxBytes);
            Report(command, $"Cannot import '{file}'. ", () => import(content));
        }
    }

    // An error about a missing file quotes the path, which must not happen when the "path" is a key.
    private static string[] Resolve(TrustCmdlet command, string path, bool literal)
    {
        if (!KeyShape().IsMatch(path))
        {
            return command.ResolveInputPaths([path], literal);
        }

        var file = path.Contains(':') ? path : command.ResolveLiteralPath(path);
        return File.Exists(file) ? [file] : throw KeyGivenAsPath();
    }

    private static TrustException KeyGivenAsPath() =>
        new(
            "FileNotFound",
            FailureKind.NotFound,
            "The path names no file and looks like key text; give key text to Import-TrustKey -InputObject."
        );

    private static void Report(TrustCmdlet command, string context, Action step)
    {
        try
        {
            step();
        }
        catch (TrustException error)
        {
            command.WriteError(
                ErrorRecords.From(new TrustException(error.ErrorId, error.Kind, context + error.Message))
            );
        }
    }

    [GeneratedRegex("""[\n"]|[0-9a-fA-F]{48}|-(hex|base64):""")]
    private static partial Regex KeyShape();
}
