using System.Globalization;
using System.Text.RegularExpressions;
using TrustTools.Biscuit.Datalog;

namespace TrustTools.Biscuit.Syntax;

/// <summary>RFC 3339 dates in whole seconds, extended past the year 9999 so that every date on the wire has a text.</summary>
internal static partial class DateText
{
    // The calendar repeats exactly every 400 years, which lets DateTime stand in for years it does not have.
    private const long SecondsPerCycle = 146_097L * 86_400;

    public static string Format(DateTerm date)
    {
        var (cycles, seconds) = Math.DivRem(date.UnixSeconds, SecondsPerCycle);
        var moment = DateTime.UnixEpoch.AddTicks((long)seconds * TimeSpan.TicksPerSecond);
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{(ulong)moment.Year + (cycles * 400)}-{moment:MM'-'dd'T'HH':'mm':'ss}Z"
        );
    }

    /// <summary>Whether the text begins like a date, as against a subtraction.</summary>
    public static bool StartsAt(string text, int offset) => Beginning().IsMatch(text, offset);

    public static DateTerm? TryParse(string text, int offset, out int length)
    {
        var matches = Whole().EnumerateMatches(text, offset);
        length = matches.MoveNext() ? matches.Current.Length : 0;
        if (length == 0)
        {
            return null;
        }

        // After the year, every field has a fixed place, which costs less than capturing it.
        var written = text.Substring(offset, length);
        var yearLength = written.IndexOf('-');
        var (cycles, yearInCycle) = Math.DivRem(
            long.Parse(written[..yearLength], CultureInfo.InvariantCulture) - 1600,
            400
        );
        var (year, month, day) = (1600 + (int)yearInCycle, Field(1), Field(4));
        if (month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month))
        {
            return null;
        }

        var local = new DateTimeOffset(year, month, day, Field(7), Field(10), Math.Min(Field(13), 59), TimeSpan.Zero);
        var zone = written[^1] is 'Z' or 'z'
            ? 0
            : ((Digits(length - 5) * 60) + Digits(length - 2)) * (written[^6] == '-' ? -60 : 60);
        var seconds = ((Int128)cycles * SecondsPerCycle) + local.ToUnixTimeSeconds() - zone;
        return seconds >= 0 && seconds <= ulong.MaxValue ? new DateTerm((ulong)seconds) : null;

        int Field(int afterYear) => Digits(yearLength + afterYear);

        int Digits(int at) => (10 * (written[at] - '0')) + (written[at + 1] - '0');
    }

    [GeneratedRegex(@"\G[0-9]{4,12}-[0-9]{2}-[0-9]{2}[Tt]")]
    private static partial Regex Beginning();

    [GeneratedRegex(
        @"\G[0-9]{4,12}-[0-9]{2}-[0-9]{2}[Tt]([01][0-9]|2[0-3]):[0-5][0-9]:([0-5][0-9]|60)(\.[0-9]+)?([Zz]|[+-]([01][0-9]|2[0-3]):[0-5][0-9])",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Whole();
}
