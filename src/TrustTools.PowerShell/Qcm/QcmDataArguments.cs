using System.Collections;
using System.Management.Automation;
using TrustTools.Qcm.Data;

namespace TrustTools.PowerShell;

/// <summary>Reads one entry of -Data: the data itself, or a hashtable that holds it with its options.</summary>
internal static class QcmDataArguments
{
    private const string Parameter = "Data";

    private static readonly string[] OptionNames = ["Path", "Value", "Header", "Exact"];

    public static IDataSource ToSource(TrustCmdlet command, string name, object? entry)
    {
        if (Arguments.Unwrap(entry) is not IDictionary)
        {
            return ToSource(command, name, entry, isExact: false);
        }

        var hasPath = Arguments.TryGetMember(entry, "Path", out var path);
        var hasValue = Arguments.TryGetMember(entry, "Value", out var value);
        var hasOnlyOptions = Arguments
            .Entries(entry, Parameter)
            .All(option => OptionNames.Contains(option.Name, StringComparer.OrdinalIgnoreCase));
        if (hasPath == hasValue || !hasOnlyOptions)
        {
            throw Unusable(name, entry);
        }

        var hasHeader = Flag(entry, "Header", name);
        var isExact = Flag(entry, "Exact", name) ?? false;
        if (hasPath)
        {
            return ToFile(command, name, path, hasHeader, isExact);
        }

        return hasHeader is null
            ? ToSource(command, name, value, isExact)
            : throw TrustException.InvalidArgument($"Header for {name} in -Data goes with Path, not with Value.");
    }

    // Null is refused: it is what a failed import leaves, and must not read as "nothing is revoked".
    private static IDataSource ToSource(TrustCmdlet command, string name, object? value, bool isExact) =>
        Arguments.Unwrap(value) switch
        {
            null or IDictionary => throw Unusable(name, value),
            ScriptBlock script => new ScriptSource(script, command.SessionState.LanguageMode, isExact),
            string or FileInfo or PathInfo => ToFile(command, name, value, hasHeader: null, isExact),
            IEnumerable collection => new CollectionSource(collection, isExact),
            _ => new CollectionSource(new[] { value }, isExact),
        };

    private static FileSource ToFile(TrustCmdlet command, string name, object? value, bool? hasHeader, bool isExact)
    {
        // Reading only the first of several files would lose the entries of the others.
        if (Arguments.Paths(value, Parameter) is not [var given])
        {
            throw TrustException.InvalidArgument(
                $"Path for {name} in -Data must be one file; give each file a name, and join them with union."
            );
        }

        var path = command.ResolveLiteralPath(given);
        return FileSource.Handles(path)
            ? new FileSource(path, hasHeader, isExact)
            : throw TrustException.InvalidArgument(
                $"The text for {name} in -Data must be the path of a .csv or .json file; for a set of one string, "
                    + "write @('...')."
            );
    }

    // Only a real Boolean will do, since PowerShell takes the text 'false' for true.
    private static bool? Flag(object? entry, string option, string name)
    {
        if (!Arguments.TryGetMember(entry, option, out var given))
        {
            return null;
        }

        return Arguments.Unwrap(given) as bool?
            ?? throw Arguments.WrongType(Parameter, $"$true or $false as {option} for {name}", given);
    }

    private static TrustException Unusable(string name, object? value) =>
        Arguments.WrongType(
            Parameter,
            $"a collection, a file, a script block, @{{ Path = ...; Header = $false }} or @{{ Value = ...; "
                + $"Exact = $true }} for {name}",
            value
        );
}
