using System.Globalization;
using TrustTools.Qcm.Model;

namespace TrustTools.Qcm.Data;

/// <summary>Makes a negative set of rows, so that whoever any plausible reading of them names is in it.</summary>
internal static class NegativeData
{
    // Splitting a cell copies its row, so a small file could otherwise fill the memory.
    private const long MaxWeightOfGuesses = 5_000_000;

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
        var weightOfGuesses = 0L;
        foreach (var (row, why) in isExact ? data.Guesses : data.Guesses.Concat(EntryParts.Find(data)))
        {
            weightOfGuesses += row.Weight;
            if (weightOfGuesses > MaxWeightOfGuesses)
            {
                throw TrustException.InvalidArgument(
                    "more of its entries look unsplit than the limit allows; split them, "
                        + "or give the data with Exact = $true"
                );
            }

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
        return isExact
            ? [row, seen, data.Read(row)]
            : [row, seen, data.Read(row), OutsideText.ReplaceStrings(seen, AsTyped)];
    }

    private static object AsTyped(string text)
    {
        if (long.TryParse(text, NumberStyles.Number, CultureInfo.InvariantCulture, out var number))
        {
            return number;
        }

        return bool.TryParse(text, out var truth) ? truth : (object?)Spelling.FindPublicKey(text) ?? text;
    }
}
