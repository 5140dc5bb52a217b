using System.Text.RegularExpressions;
using TrustTools.Text;

namespace TrustTools.Qcm.Data;

/// <summary>CSV text, as spreadsheets and Export-Csv write it, cut into rows of one length.</summary>
internal sealed partial class CsvTable
{
    private readonly char _separator;

    // Spreadsheets pad rows with empty cells, as far as any cell was ever used. These columns hold something.
    private readonly int[] _columns;

    /// <param name="hasHeader">Null when the caller did not say.</param>
    public CsvTable(string text, bool? hasHeader)
    {
        // Export-Csv and Excel may put a line about types or the separator first.
        var preamble = Preamble().Match(text);
        var stated = preamble.Groups["separator"];
        _separator = stated.Success ? stated.Value[0] : FindSeparator(text[preamble.Length..], hasHeader);

        var reader = new CsvReader(text, preamble.Length, _separator);
        var rows = reader.ReadRows().Select(Trim).Where(row => !Array.TrueForAll(row, IsBlank)).ToList();
        if (rows.Count == 0 || OutsideText.Seen(rows[0][0]).StartsWith('<'))
        {
            throw TrustException.InvalidArgument("it holds no table");
        }

        var width = rows[0].Length;
        _columns = [.. rows.SelectMany(row => UsedColumns(row).Where(column => column < width)).Distinct().Order()];
        RefuseRagged(rows, width);
        Rows = rows.ConvertAll(WithoutPadding);

        var openingComments = preamble.Groups["comment"].Captures.Select(comment => comment.Value).ToArray();
        OpensWithComment = openingComments.Length > 0;
        Comments = [.. openingComments, .. reader.Comments];
    }

    /// <summary>At least one, with the header if there is one.</summary>
    public List<string[]> Rows { get; }

    /// <summary>The lines that start with '#' and a space.</summary>
    public string[] Comments { get; }

    public bool OpensWithComment { get; }

    /// <summary>
    /// The row that a comment would be if it were none; the whole line when it does not fit the table.
    /// </summary>
    public string[] AsRow(string comment)
    {
        try
        {
            // After a space, the reader no longer takes it for a comment.
            var row = Trim(new CsvReader(" " + comment, 0, _separator).ReadRows().Single());
            return row.Length > _columns[^1] ? WithoutPadding(row) : [comment.Trim()];
        }
        catch (TrustException)
        {
            return [comment.Trim()];
        }
    }

    private static char FindSeparator(string body, bool? hasHeader)
    {
        var firstLine = Quoted().Replace(body.Split(['\r', '\n'], 2)[0], "");

        // Without a header to show it, a bar is more likely part of a name.
        var usual = hasHeader is false ? ",;\t" : ",;\t|";
        return usual.FirstOrDefault(firstLine.Contains, ',');
    }

    private static string[] Trim(List<string> cells) => [.. cells.Select(cell => cell.Trim())];

    private static bool IsBlank(string cell) => OutsideText.Seen(cell).Length == 0;

    private static IEnumerable<int> UsedColumns(string[] row) =>
        Enumerable.Range(0, row.Length).Where(column => !IsBlank(row[column]));

    private void RefuseRagged(List<string[]> rows, int width)
    {
        var ragged = rows.Find(row => row.Length <= _columns[^1] || !row.Skip(width).All(IsBlank));
        if (ragged is not null)
        {
            throw TrustException.InvalidArgument(
                $"the row that starts with {OutsideText.Quote(ragged[0])} has "
                    + $"{Display.Count(ragged.Length, "value")}, but the first line has {width}"
            );
        }
    }

    private string[] WithoutPadding(string[] row) =>
        row.Length == _columns.Length ? row : Array.ConvertAll(_columns, column => row[column]);

    [GeneratedRegex(@"\A(?>\s+|#TYPE [^\r\n]*|(?<comment>(?:#TYPE|# )[^\r\n]*)|sep=(?<separator>[^\r\n])(?=[\r\n]))*")]
    private static partial Regex Preamble();

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex Quoted();
}
