using System.Management.Automation;

namespace TrustTools.PowerShell;

/// <summary>A command that reads from files or from a parameter of its own, which belongs to the set <see cref="ValueSet"/>.</summary>
public abstract class ImportCmdlet : TrustCmdlet
{
    private protected const string ValueSet = "Value";

    private protected ImportCmdlet() { }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Path))]
    [SupportsWildcards]
    public string[]? Path { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(LiteralPath))]
    public string[]? LiteralPath { get; set; }

    /// <summary>The files named by path, or by a file object piped from Get-ChildItem; null when the value is the content itself.</summary>
    private protected string[]? FindFiles(object? value) =>
        Arguments.Unwrap(value) is FileInfo file ? [file.FullName]
        : (Path ?? LiteralPath) is { } paths ? ResolveInputPaths(paths, literal: Path is null)
        : null;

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
                WriteError(
                    ErrorRecords.From(
                        error.Message.Contains(Text.Secrets.Mask(file))
                            ? error
                            : new TrustException(
                                error.ErrorId,
                                error.Kind,
                                $"{Text.Secrets.Mask(file)}: {error.Message}"
                            )
                    )
                );
            }

            WriteObject(results, enumerateCollection: true);
        }
    }
}
