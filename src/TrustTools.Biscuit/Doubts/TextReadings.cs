using System.Buffers;
using System.Globalization;
using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Syntax;
using TrustTools.Text;

namespace TrustTools.Biscuit.Doubts;

/// <summary>The values of another type that a text may stand for, and the text that a value may stand for.</summary>
internal static class TextReadings
{
    private const NumberStyles WholeNumber = NumberStyles.Integer | NumberStyles.AllowDecimalPoint;

    private static readonly string[] HexPrefixes = ["hex:", "0x"];
    private static readonly SearchValues<char> HexDigits = SearchValues.Create("0123456789ABCDEFabcdef");

    // The last is what PowerShell makes of a date inside a string.
    private static readonly string[] DateFormats =
    [
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK",
        "yyyy-MM-dd HH:mm:ss.FFFFFFFK",
        "yyyy-MM-dd'T'HH:mmK",
        "yyyy-MM-dd HH:mmK",
        "yyyy-MM-dd",
        "MM/dd/yyyy HH:mm:ss",
    ];

    /// <summary>Text as an integer, Boolean, date or bytes; any of those as text; nothing for other terms.</summary>
    public static Term[] Of(Term value) =>
        value switch
        {
            StringTerm text => Parse(text.Value.Trim()),
            BytesTerm bytes => [new StringTerm(HexText.Encode(bytes.Value))],
            IntegerTerm or BoolTerm or DateTerm => [new StringTerm(DatalogPrinter.Print(value))],
            _ => [],
        };

    /// <summary>Whether the term is, or holds, text that has a reading of another type.</summary>
    public static bool HasAmbiguousText(Term term) =>
        term switch
        {
            StringTerm => Of(term).Length > 0,
            CollectionTerm collection => collection.Items.Any(HasAmbiguousText),
            _ => false,
        };

    private static Term[] Parse(string text)
    {
        Term[] readings = [];
        if (long.TryParse(text, WholeNumber, CultureInfo.InvariantCulture, out var number))
        {
            readings = [new IntegerTerm(number)];
        }
        else if (bool.TryParse(text, out var truth))
        {
            readings = [BoolTerm.Of(truth)];
        }
        else if (ParseDate(text) is { } date)
        {
            readings = [date];
        }

        return ParseBytes(text) is { } bytes ? [.. readings, bytes] : readings;
    }

    private static DateTerm? ParseDate(string text)
    {
        if (text.Length == 0 || !char.IsAsciiDigit(text[0]))
        {
            return null;
        }

        var isDate = DateTimeOffset.TryParseExact(
            text.ToUpperInvariant(),
            DateFormats,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal,
            out var moment
        );
        return isDate && moment >= DateTimeOffset.UnixEpoch ? DateTerm.From(moment) : null;
    }

    private static BytesTerm? ParseBytes(string text)
    {
        var digits = WithoutHexPrefix(text);
        var isHex = digits.Length > 0 && int.IsEvenInteger(digits.Length) && !digits.ContainsAnyExcept(HexDigits);
        return isHex ? new BytesTerm(Convert.FromHexString(digits)) : null;
    }

    private static ReadOnlySpan<char> WithoutHexPrefix(string text)
    {
        foreach (var prefix in HexPrefixes)
        {
            if (text.StartsWith(prefix, StringComparison.OrdinalIgnoreCase))
            {
                return text.AsSpan(prefix.Length);
            }
        }

        return text;
    }
}
