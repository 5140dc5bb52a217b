using System.Text.RegularExpressions;
using TrustTools.Qcm.Model;

namespace TrustTools.Qcm.Data;

/// <summary>Recognises what a failed export leaves in place of a negative list. Read as one, it would keep nobody out.</summary>
internal static partial class NotTheList
{
    private const char Escape = '\u001B';

    private static readonly char[] Separators = [',', ';', '|'];

    /// <param name="isExact">Whether the caller vouches for the spelling of the entries.</param>
    public static void Refuse(IEnumerable<Value> rows, bool isExact)
    {
        foreach (var row in rows)
        {
            foreach (var text in row.Strings)
            {
                RefuseDamage(text);
            }

            if (!isExact)
            {
                RefuseMisprint(row);
            }
        }
    }

    /// <param name="names">Of a CSV file's columns, or of an object's properties.</param>
    public static void RefuseColumns(IReadOnlyList<string> names)
    {
        if (names is ["Length"])
        {
            throw TrustException.InvalidArgument(
                "its only column is Length, which is all that Export-Csv keeps of strings; write them with Set-Content below a header");
        }

        if (names is [var only] && ErrorName().IsMatch(only))
        {
            throw TrustException.InvalidArgument($"its only column is {OutsideText.Quote(only)}, so it looks like a server's error");
        }
    }

    public static void RefuseDamage(string text)
    {
        if (text.Contains('\uFFFD'))
        {
            throw TrustException.InvalidArgument(
                $"{OutsideText.Quote(text)} holds U+FFFD, which marks a character that was read in the wrong encoding; export the list again as UTF-8");
        }
    }

    private static void RefuseMisprint(Value row)
    {
        var cells = row is TupleValue tuple ? tuple.Items : [row];
        if (cells[0] is Constant { Content: string first } && first.AsSpan().Trim().IndexOfAny(Separators) == 0)
        {
            throw StraySeparator(first);
        }

        if (cells[^1] is Constant { Content: string last } && last.AsSpan().Trim() is [.., var end] && Separators.Contains(end))
        {
            throw StraySeparator(last);
        }

        if (row.Strings.FirstOrDefault(text => text.Contains(Escape)) is { } coloured)
        {
            throw TrustException.InvalidArgument($"{OutsideText.Quote(coloured)} holds a terminal's colour codes; export the list without colour");
        }

        if (row.Strings.FirstOrDefault(PrintedObject().IsMatch) is { } printed)
        {
            throw TrustException.InvalidArgument(
                $"{OutsideText.Quote(printed)} is how PowerShell prints an object or a table, not a value; export the property itself");
        }
    }

    private static TrustException StraySeparator(string cell) => TrustException.InvalidArgument(
        $"{OutsideText.Quote(cell)} has a stray separator; remove it or, if it is part of the value, give the data with Exact = $true");

    [GeneratedRegex(@"\Aerrors?\z", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex ErrorName();

    [GeneratedRegex(@"\A\s*(?:System\.(?:\w+\[\]|Collections\.\S+)|Microsoft\.PowerShell\.Commands\.Internal\.Format\.\w+|@\{\w+=.*\}|-{2,}(?: +-{2,})+)\s*\z")]
    private static partial Regex PrintedObject();
}
