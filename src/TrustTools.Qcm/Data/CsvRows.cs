using System.Text.RegularExpressions;
using TrustTools.Qcm.Model;
using TrustTools.Text;

namespace TrustTools.Qcm.Data;

/// <summary>Decides which rows of a CSV file are data. Every cell is still text or a key.</summary>
internal static partial class CsvRows
{
    private const string MayBeHeader =
        "may be its file's header, but counts as an entry until -Data says Header = $true";
    private const string RepeatsHeader = "repeats its file's header, but could be an entry";
    private const string FollowsComment =
        "counts as an entry, since the line above it that starts with '#' could be the header";
    private const string MayBeComment = "may be a comment in its file, but counts as an entry";

    /// <param name="hasHeader">Null when the caller did not say.</param>
    public static DataRows Read(string text, bool? hasHeader, bool isNegative)
    {
        var table = new CsvTable(text, hasHeader);
        var seen = table.Rows.ConvertAll(row => Array.ConvertAll(row, OutsideText.Seen));
        if (hasHeader is null && !CsvHeader.IsEvident(seen))
        {
            throw TrustException.InvalidArgument(
                $"it is unclear whether its first line, which starts with {OutsideText.Quote(seen[0][0])}, "
                    + "is a header; remove any title above the header, "
                    + "or give the file in -Data as @{ Path = '...'; Header = $true } or with Header = $false"
            );
        }

        // Joined exports repeat the header.
        var data = Enumerable
            .Range(0, seen.Count)
            .Where(row => hasHeader is false || !seen[row].SequenceEqual(seen[0]))
            .ToList();
        for (var column = 0; column < seen[0].Length; column++)
        {
            RefuseReformatted([.. data.Select(row => seen[row][column])]);
        }

        var rows = new DataRows(data.ConvertAll(row => ToRow(table.Rows[row]))) { AreCells = true };
        if (!isNegative)
        {
            return rows;
        }

        NotTheList.RefuseColumns(seen[0]);
        var guesses = table.Comments.Select(comment => new Guess(ToText(table.AsRow(comment)), MayBeComment)).ToList();
        if (hasHeader is not false && FindDoubtOfHeader(table, seen, hasHeader, data.Count) is { } why)
        {
            guesses.Add(new Guess(ToText(table.Rows[0]), why));
        }

        return rows with
        {
            Guesses = guesses,
        };
    }

    /// <summary>Why the line that is taken for the header also counts as an entry; null when it does not.</summary>
    private static string? FindDoubtOfHeader(CsvTable table, List<string[]> seen, bool? hasHeader, int dataCount)
    {
        if (hasHeader is null)
        {
            foreach (var cell in seen[0])
            {
                NotTheList.RefuseDamage(cell);
            }

            return CsvHeader.IsCertain(seen) ? null : MayBeHeader;
        }

        if (dataCount < seen.Count - 1)
        {
            return RepeatsHeader;
        }

        return table.OpensWithComment && !CsvHeader.NamesColumns(seen[0]) ? FollowsComment : null;
    }

    private static Value ToRow(string[] cells) =>
        OutsideText.ToRow(Array.ConvertAll(cells, Value (cell) => OutsideText.ToValue(cell)));

    // A guess is never an error, even if it starts like a key and is none.
    private static Value ToText(string[] cells) =>
        OutsideText.ToRow(Array.ConvertAll(cells, Value (cell) => new Constant(cell)));

    // Read as strings, these would silently stop matching the values they were.
    private static void RefuseReformatted(string[] cells)
    {
        if (Array.Find(cells, Lost().IsMatch) is { } lost)
        {
            throw TrustException.InvalidArgument(
                $"{OutsideText.Quote(lost)} is what a spreadsheet leaves of a value that it lost or rounded; "
                    + "export that column as text"
            );
        }

        if (Array.Exists(cells, OutsideText.IsInteger) && Array.Find(cells, FormattedNumber().IsMatch) is { } formatted)
        {
            throw TrustException.InvalidArgument(
                $"{OutsideText.Quote(formatted)} stands among integers, but is not written as one; use plain digits, "
                    + "or JSON if it is a string"
            );
        }

        if (Array.Find(cells, cell => IsInTypographicQuotes(cell) || cell.Any(PastedText.IsControl)) is { } pasted)
        {
            throw TrustException.InvalidArgument(
                $"{OutsideText.Quote(pasted)} holds {PastedText.Name(pasted.First(PastedText.IsOdd))}; remove that, "
                    + "or use JSON if it is part of the value"
            );
        }
    }

    private static bool IsInTypographicQuotes(string cell) =>
        cell is [var first, .., var last] && PastedText.IsQuote(first) && PastedText.IsQuote(last);

    [GeneratedRegex(@"^(#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!)|-?[0-9]([.,][0-9]+)?E\+[0-9]+)$")]
    private static partial Regex Lost();

    [GeneratedRegex(
        @"^(-?[0-9]{1,3}([,.' ][0-9]{3})+|-?[0-9]+[.,]0+|[\u2212\u2013][0-9]+|[\uFF10-\uFF19]+|\([0-9]+\)|[0-9]+-)$"
    )]
    private static partial Regex FormattedNumber();
}
