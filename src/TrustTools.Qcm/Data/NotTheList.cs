using System.Text.RegularExpressions;
using TrustTools.Qcm.Model;

namespace TrustTools.Qcm.Data;

/// <summary>
/// Recognises what a failed export leaves in place of a negative list. Read as one, it would keep nobody out.
/// </summary>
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
                "its only column is Length, which is all that Export-Csv keeps of strings; "
                    + "write them with Set-Content below a header"
            );
        }

        if (names is [var only] && ErrorName().IsMatch(only))
        {
            throw TrustException.InvalidArgument(
                $"its only column is {OutsideText.Quote(only)}, so it looks like a server's error"
            );
        }
    }

    public static void RefuseDamage(string text)
    {
        if (text.Contains('\uFFFD'))
        {
            throw TrustException.InvalidArgument(
                $"{OutsideText.Quote(text)} holds U+FFFD, which marks a character that was read in the wrong "
                    + "encoding; export the list again as UTF-8"
            );
        }
    }

    /// <param name="names">Of the properties that Import-Csv gave its rows.</param>
    public static void RefuseUnsplitHeader(IReadOnlyList<string> names)
    {
        if (names is [var only] && only.AsSpan().IndexOfAny(",;|\t") >= 0)
        {
            throw TrustException.InvalidArgument(
                $"its only column is {OutsideText.Quote(only)}, so it was read with the wrong separator; "
                    + "give Import-Csv the right -Delimiter"
            );
        }
    }

    private static void RefuseMisprint(Value row)
    {
        if (row.Strings.FirstOrDefault(text => text.Contains(Escape)) is { } coloured)
        {
            throw TrustException.InvalidArgument(
                $"{OutsideText.Quote(coloured)} holds a terminal's colour codes; export the list without colour"
            );
        }

        // Later columns often hold remarks, in which anything may stand.
        if (Filter.LeadOf(row) is not Constant { Content: string lead })
        {
            return;
        }

        if (
            lead.AsSpan().Trim() is [var first, ..] trimmed
            && (Separators.Contains(first) || Separators.Contains(trimmed[^1]))
        )
        {
            throw StraySeparator(lead);
        }

        if (PrintedObject().IsMatch(lead))
        {
            throw TrustException.InvalidArgument(
                $"{OutsideText.Quote(lead)} is how PowerShell prints an object, a table or JSON, not a value; "
                    + "give the values themselves"
            );
        }
    }

    private static TrustException StraySeparator(string cell) =>
        TrustException.InvalidArgument(
            $"{OutsideText.Quote(cell)} has a stray separator; remove it or, if it is part of the value, "
                + "give the data with Exact = $true"
        );

    [GeneratedRegex(@"\Aerrors?\z", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex ErrorName();

    [GeneratedRegex(
        @"\A\s*(?:System\.(?:\w+\[\]|Collections\.\S+)|Microsoft\.PowerShell\.Commands\.Internal\.Format\.\w+"
            + @"|@\{\w+=.*\}|\[\s*(?:[""{]|[0-9]+\s*,).*\]|-{2,}(?: +-{2,})+)\s*\z",
        RegexOptions.Singleline
    )]
    private static partial Regex PrintedObject();
}
