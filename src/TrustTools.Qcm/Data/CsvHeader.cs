using System.Text.RegularExpressions;

namespace TrustTools.Qcm.Data;

/// <summary>Tells a header from a first row of data. Taking data for a header would silently drop a member.</summary>
internal static partial class CsvHeader
{
    /// <summary>Whether the first row, and not the second, names the columns. All rows are of one length.</summary>
    public static bool IsEvident(List<string[]> rows)
    {
        var first = rows[0];
        if (Array.Exists(first, IsTyped))
        {
            return false;
        }

        var looksLikeHeader = NamesColumns(first) || StandsAboveColumnOf(rows, IsTyped);
        return looksLikeHeader && !IsTitle(rows);
    }

    /// <summary>Whether the first row cannot be an entry: it names a column in which every entry is a key.</summary>
    public static bool IsCertain(List<string[]> rows) =>
        NamesColumns(rows[0]) && StandsAboveColumnOf(rows, OutsideText.IsKey);

    /// <summary>The first cell or most of them, since "Name,Why" is a header and "ann,user" is not.</summary>
    public static bool NamesColumns(string[] cells) =>
        ColumnName().IsMatch(cells[0]) || cells.Count(ColumnName().IsMatch) * 2 > cells.Length;

    private static bool IsTyped(string cell) => OutsideText.IsInteger(cell) || OutsideText.IsKey(cell);

    private static bool StandsAboveColumnOf(List<string[]> rows, Func<string, bool> isOfKind) =>
        rows.Count > 1
        && Enumerable
            .Range(0, rows[0].Length)
            .Any(column => rows[0][column].Length > 0 && rows.Skip(1).All(row => isOfKind(row[column])));

    // The first row is a title when another header follows it.
    private static bool IsTitle(List<string[]> rows) =>
        rows.Count > 1 && NamesColumns(rows[1]) && !Array.Exists(rows[1], IsTyped) && !rows[1].SequenceEqual(rows[0]);

    [GeneratedRegex(
        "^((user|account|sam ?account|user ?principal|display|distinguished|full|first|last|group|host"
            + "|computer|device|employee|member|object|badge|serial|public|e-?mail|ip)[ _-]?)?"
            + "(name|id|number|key|address|user|login|account|member|group|role|subject|principal"
            + "|serial|badge|e?-?mail|upn|sid|guid|value)s?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex ColumnName();
}
