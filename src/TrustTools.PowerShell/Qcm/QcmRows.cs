using System.Management.Automation;
using TrustTools.Qcm.Data;
using TrustTools.Qcm.Model;

namespace TrustTools.PowerShell;

/// <summary>The rows of a collection or of a script block's output.</summary>
internal static class QcmRows
{
    private const string MayBeFirstRow =
        "names a property of its rows, but could be a first row that Import-Csv took for a header";

    public static SetValue ToSet(IReadOnlyList<object?> items, bool isNegative, bool isExact)
    {
        var rows = new DataRows([.. items.Select(item => QcmValues.ToValue(item))]);
        if (!isNegative || isExact)
        {
            return rows.ToSet(isNegative, isExact);
        }

        RefuseFileNames(items);

        // Get-Content gives the lines of a CSV file unsplit.
        var cells = items.Where(Arguments.IsLineOfFile).SelectMany(line => EntryParts.OfLine(line!.ToString()!));
        return NegativeData.ToSet(rows with { Guesses = [.. cells, .. GuessFromProperties(items)] }, isExact: false);
    }

    // A single path is read as a file, so a list of paths looks as if it would be too.
    private static void RefuseFileNames(IReadOnlyList<object?> items)
    {
        var isAllFiles = items.All(item =>
            Arguments.Unwrap(item) is string text && FileSource.Handles(text) && !Arguments.IsLineOfFile(item)
        );
        if (items.Count > 0 && isAllFiles)
        {
            throw TrustException.InvalidArgument(
                "it is a list of file names, and the files are not read; give each file a name of its own, "
                    + "or use Exact = $true if the names are the entries"
            );
        }
    }

    private static Guess[] GuessFromProperties(IReadOnlyList<object?> items)
    {
        if (items is not [var first, ..] || Arguments.Unwrap(first) is not PSObject { BaseObject: PSCustomObject } row)
        {
            return [];
        }

        var names = row.Properties.Select(property => property.Name).ToArray();
        NotTheList.RefuseColumns(names);
        NotTheList.RefuseUnsplitHeader(names);
        if (
            names.Length == 0
            || CsvHeader.NamesColumns(names)
            || !row.Properties.All(property => property.Value is string)
        )
        {
            return [];
        }

        return
        [
            new Guess(OutsideText.ToRow(Array.ConvertAll(names, Value (name) => new Constant(name))), MayBeFirstRow),
        ];
    }
}
