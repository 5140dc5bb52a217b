using System.Management.Automation;

namespace TrustTools.PowerShell;

/// <summary>
/// A command that reads from files or from a parameter of its own, which belongs to the set <see cref="ValueSet"/>.
/// </summary>
public abstract class ImportCmdlet : TrustCmdlet
{
    private protected const string ValueSet = "Value";

    private protected ImportCmdlet() { }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Path))]
    [SupportsWildcards]
    public string[]? Path { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(LiteralPath))]
    public string[]? LiteralPath { get; set; }

    /// <summary>
    /// The files named by path, or by a file object piped from Get-ChildItem; null when the value is the content
    /// itself.
    /// </summary>
    private protected string[]? FindFiles(object? value)
    {
        if (Arguments.Unwrap(value) is FileInfo file)
        {
            return [file.FullName];
        }

        var paths = Path ?? LiteralPath;
        return paths is null ? null : ResolveInputPaths(paths, literal: Path is null);
    }

    /// <summary>Imports each file on its own, so that a bad one fails alone, with its name in the error.</summary>
    private protected void ImportEach(string[] files, Func<string, IEnumerable<object>> import)
    {
        foreach (var file in files)
        {
            object[] results = [];
            try
            {
                results = [.. import(file)];
            }
            catch (TrustException error)
            {
                WriteError(ErrorRecords.From(NamingFile(error, Text.Secrets.Mask(file))));
            }

            WriteObject(results, enumerateCollection: true);
        }
    }

    private static TrustException NamingFile(TrustException error, string file) =>
        error.Message.Contains(file)
            ? error
            : new TrustException(error.ErrorId, error.Kind, $"{file}: {error.Message}");
}
