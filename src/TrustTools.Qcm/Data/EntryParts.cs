using TrustTools.Qcm.Model;

namespace TrustTools.Qcm.Data;

/// <summary>
/// Finds the entries that negative data may hold inside other entries, because something was not split.
/// </summary>
internal static class EntryParts
{
    private const string PartOfEntry = "is part of a longer entry, which may be several that were not split";
    private const string PartOfRow = "is part of a row in data that also holds shorter ones";

    // A comment may follow a name.
    private static readonly string[] Separators = ["\r", "\n", "\t", ";", " #"];
    private static readonly string[] SeparatorsAndComma = [.. Separators, ","];
    private static readonly string[] SeparatorsOfLine = [.. SeparatorsAndComma, "|"];

    public static IEnumerable<Guess> Find(DataRows data)
    {
        var widths = data.Rows.Select(Shape.WidthOf).Distinct().ToArray();
        return data.Rows.SelectMany(row =>
            row switch
            {
                Constant { Content: string text } => Split(
                    text,
                    MaySplitAtCommas(text, data) ? SeparatorsAndComma : Separators
                ),
                TupleValue tuple => SplitCells(tuple).Concat(widths.SelectMany(width => Narrow(tuple, width))),
                _ => [],
            }
        );
    }

    /// <summary>The cells of a line of a CSV file that was read as plain text.</summary>
    public static IEnumerable<Guess> OfLine(string line) => Split(line, SeparatorsOfLine);

    // A comma belongs to many names, such as "Lee, Ann" and "CN=ann,OU=IT". A CSV reader has already dealt with the
    // others.
    private static bool MaySplitAtCommas(string text, DataRows data) =>
        !data.AreCells && (data.Rows.Count == 1 || !(text.Contains(", ") || text.Contains('=')));

    private static IEnumerable<Guess> Split(string text, string[] separators)
    {
        if (!Array.Exists(separators, text.Contains) || Spelling.FindPublicKey(text) is not null)
        {
            return [];
        }

        var parts = text.Split(separators, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return parts.Select(part => new Guess(new Constant(part), PartOfEntry));
    }

    // One cell at a time, since their combinations would multiply.
    private static IEnumerable<Guess> SplitCells(TupleValue row)
    {
        for (var column = 0; column < row.Items.Length; column++)
        {
            var parts = row.Items[column] is Constant { Content: string text } ? Split(text, Separators) : [];
            foreach (var part in parts)
            {
                Value[] cells = [.. row.Items];
                cells[column] = part.Row;
                yield return part with
                {
                    Row = new TupleValue(cells),
                };
            }
        }
    }

    private static IEnumerable<Guess> Narrow(TupleValue row, int width)
    {
        if (width == 1)
        {
            return row.Items.Select(cell => new Guess(cell, PartOfRow));
        }

        return width < row.Items.Length ? [new Guess(new TupleValue(row.Items[..width]), PartOfRow)] : [];
    }
}
