using System.Globalization;
using TrustTools.Qcm.Model;

namespace TrustTools.Qcm.Data;

/// <summary>Makes a negative set of rows, so that whoever any plausible reading of them names is in it.</summary>
internal static class NegativeData
{
    private const string PartOfEntry = "is part of a longer entry, which may be several that were not split";
    private const string PartOfRow = "is part of a row in data that also holds single values";

    private static readonly char[] ListSeparators = ['\r', '\n', '\t', ';'];

    public static SetValue ToSet(DataRows data, bool isExact)
    {
        NotTheList.Refuse(data.Rows, isExact);
        var shapes = Shape.OfAll(data.Rows);
        HashSet<Value> listed = [];
        HashSet<Value> loose = [];
        foreach (var row in data.Rows)
        {
            Add(row);
        }

        Dictionary<Value, string> guesses = [];
        foreach (var (row, why) in isExact ? data.Guesses : [.. data.Guesses, .. FindParts(data)])
        {
            foreach (var added in Add(row))
            {
                guesses[added] = why;
            }
        }

        // A guess does not decide the shape: a list that is only a header is empty, and clears everything.
        return new SetValue(listed, leeway: new Leeway(loose, shapes) { Guesses = guesses });

        List<Value> Add(Value row)
        {
            if (!isExact)
            {
                loose.Add(data.Read(row));
            }

            return [.. FormsOf(row, data, isExact).Where(listed.Add)];
        }
    }

    /// <summary>
    /// The few forms in which a row is listed, for whoever reads the members or compares them exactly. Each changes all
    /// cells at once: their combinations would multiply, and the folded key matches those.
    /// </summary>
    private static Value[] FormsOf(Value row, DataRows data, bool isExact)
    {
        if (isExact && !data.AreCells)
        {
            return [row];
        }

        var seen = OutsideText.ReplaceStrings(row, OutsideText.Seen);
        return isExact ? [row, seen, data.Read(row)] : [row, seen, data.Read(row), OutsideText.ReplaceStrings(seen, AsTyped)];
    }

    private static object AsTyped(string text)
    {
        if (long.TryParse(text, NumberStyles.Number, CultureInfo.InvariantCulture, out var number))
        {
            return number;
        }

        return bool.TryParse(text, out var truth) ? truth : (object?)Spelling.FindPublicKey(text) ?? text;
    }

    private static IEnumerable<Guess> FindParts(DataRows data)
    {
        var hasSingleValues = data.Rows.Any(row => row is Constant);

        // A comma belongs to many names, so it only splits the one entry that a variable or a setting would give.
        char[] separators = data is { Rows.Count: 1, AreCells: false } ? [.. ListSeparators, ','] : ListSeparators;
        return data.Rows.SelectMany(row => row switch
        {
            Constant { Content: string text } => Split(text, separators),
            TupleValue tuple when hasSingleValues => tuple.Items.Select(item => new Guess(item, PartOfRow)),
            _ => [],
        });
    }

    /// <summary>The parts of text that holds one of these separators.</summary>
    public static IEnumerable<Guess> Split(string text, char[] separators)
    {
        if (text.AsSpan().IndexOfAny(separators) < 0 || Spelling.FindPublicKey(text) is not null)
        {
            return [];
        }

        var parts = text.Split(separators, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return parts.Select(part => new Guess(new Constant(part), PartOfEntry));
    }
}
