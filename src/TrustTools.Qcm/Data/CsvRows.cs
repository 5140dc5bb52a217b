using System.Text.RegularExpressions;
using TrustTools.Qcm.Model;
using TrustTools.Text;

namespace TrustTools.Qcm.Data;

/// <summary>The rows of CSV text, as spreadsheets and Export-Csv write it. Every cell is still text or a key.</summary>
internal static partial class CsvRows
{
    /// <param name="hasHeader">Null when the caller did not say.</param>
    public static IEnumerable<Value> Read(string text, bool? hasHeader, bool isNegative)
    {
        var rows = Split(text, hasHeader);
        if (rows.Count == 0 || rows[0][0].StartsWith('<'))
        {
            throw TrustException.InvalidArgument("it holds no table");
        }

        // Spreadsheets pad rows with empty cells, as far as any cell was ever used.
        var first = rows[0];
        var columns = rows.SelectMany(row => Enumerable.Range(0, Math.Min(row.Length, first.Length)).Where(column => row[column].Length > 0)).Distinct().Order().ToArray();
        if (rows.Find(row => row.Length <= columns[^1] || row.Skip(first.Length).Any(cell => cell.Length > 0)) is { } ragged)
        {
            throw TrustException.InvalidArgument($"the row that starts with {Quote(ragged[0])} has {Display.Count(ragged.Length, "value")}, but the first line has {first.Length}");
        }

        rows = columns.Length == first.Length && rows.TrueForAll(row => row.Length == first.Length) ? rows : rows.ConvertAll(row => Array.ConvertAll(columns, column => row[column]));
        if (hasHeader is null && !CsvHeader.IsEvident(rows))
        {
            throw TrustException.InvalidArgument($"it is unclear whether its first line, which starts with {Quote(rows[0][0])}, is a header; remove any title above the header, "
                + "or give the file in -Data as @{ Path = '...'; Header = $true } or with Header = $false");
        }

        // Joined exports repeat the header. Such a line could also be data, so it stays where a member too many is the safe mistake.
        var data = hasHeader is false ? rows : [.. rows.Skip(1).Where(row => (isNegative && row.Length == 1) || !row.SequenceEqual(rows[0]))];
        for (var column = 0; column < columns.Length; column++)
        {
            RefuseReformatted([.. data.Select(row => row[column])]);
        }

        return data.Select(row => OutsideText.ToRow(Array.ConvertAll(row, Value (cell) => OutsideText.ToValue(cell))));
    }

    private static List<string[]> Split(string text, bool? hasHeader)
    {
        // Export-Csv and Excel may put a line about types or the separator first.
        var preamble = Preamble().Match(text);
        var body = text[preamble.Length..];
        var firstLine = Quoted().Replace(body.Split(['\r', '\n'], 2)[0], "");

        // Without a header to show it, a bar is more likely part of a name.
        string[] usual = hasHeader is false ? [",", ";", "\t"] : [",", ";", "\t", "|"];
        var separator = preamble.Groups["separator"] is { Success: true } stated ? stated.Value : Array.Find(usual, firstLine.Contains) ?? ",";
        var rows = new CsvReader(text, preamble.Length, separator[0]).ReadRows().Select(cells => cells.Select(cell => PastedText.AsSeen(cell).Trim()).ToArray()).ToList();
        rows.RemoveAll(row => Array.TrueForAll(row, cell => cell.Length == 0));
        return rows;
    }

    // Read as strings, these would silently stop matching the values they were.
    private static void RefuseReformatted(string[] cells)
    {
        if (Array.Find(cells, Lost().IsMatch) is { } lost)
        {
            throw TrustException.InvalidArgument($"{Quote(lost)} is what a spreadsheet leaves of a value that it lost or rounded; export that column as text");
        }

        if (Array.Exists(cells, OutsideText.IsInteger) && Array.Find(cells, FormattedNumber().IsMatch) is { } formatted)
        {
            throw TrustException.InvalidArgument($"{Quote(formatted)} stands among integers, but is not written as one; use plain digits, or JSON if it is a string");
        }

        if (Array.Find(cells, cell => (cell is [var first, .., var last] && PastedText.IsQuote(first) && PastedText.IsQuote(last)) || cell.Any(PastedText.IsControl)) is { } pasted)
        {
            throw TrustException.InvalidArgument($"{Quote(pasted)} holds {PastedText.Name(pasted.First(PastedText.IsOdd))}; remove that, or use JSON if it is part of the value");
        }
    }

    private static string Quote(string cell) => $"'{Display.Printable(Display.Shorten(Secrets.Mask(cell), 40))}'";

    [GeneratedRegex(@"\A(?>\s+|(?:#TYPE|# )[^\r\n]*|sep=(?<separator>[^\r\n])(?=[\r\n]))*")]
    private static partial Regex Preamble();

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex Quoted();

    [GeneratedRegex(@"^(#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!)|-?[0-9]([.,][0-9]+)?E\+[0-9]+)$")]
    private static partial Regex Lost();

    [GeneratedRegex(@"^(-?[0-9]{1,3}([,.' ][0-9]{3})+|-?[0-9]+[.,]0+|[\u2212\u2013][0-9]+|[\uFF10-\uFF19]+|\([0-9]+\)|[0-9]+-)$")]
    private static partial Regex FormattedNumber();
}
