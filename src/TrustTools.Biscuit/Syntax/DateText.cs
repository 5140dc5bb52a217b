using System.Globalization;
using System.Text.RegularExpressions;
using TrustTools.Biscuit.Datalog;

namespace TrustTools.Biscuit.Syntax;

/// <summary>
/// RFC 3339 dates in whole seconds, extended past the year 9999 so that every date on the wire has a text.
/// </summary>
internal static partial class DateText
{
    private const int SecondsPerMinute = 60;
    private const int SecondsPerHour = 60 * SecondsPerMinute;
    private const int SecondsPerDay = 24 * SecondsPerHour;

    // The calendar repeats exactly every 400 years, which lets DateTime stand in for years it does not have.
    private const int YearsPerCycle = 400;
    private const long DaysPerCycle = 146_097;
    private const long SecondsPerCycle = DaysPerCycle * SecondsPerDay;
    private const int FirstYearOfACycle = 1600;

    public static string Format(DateTerm date)
    {
        var (cycles, seconds) = Math.DivRem(date.UnixSeconds, SecondsPerCycle);
        var moment = DateTime.UnixEpoch.AddTicks((long)seconds * TimeSpan.TicksPerSecond);
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{(ulong)moment.Year + (cycles * YearsPerCycle)}-{moment:MM'-'dd'T'HH':'mm':'ss}Z"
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
        var writtenYear = long.Parse(written[..yearLength], CultureInfo.InvariantCulture);
        var (cycles, yearInCycle) = Math.DivRem(writtenYear - FirstYearOfACycle, YearsPerCycle);
        var year = FirstYearOfACycle + (int)yearInCycle;
        var month = Field(after: "-");
        var day = Field(after: "-MM-");
        if (month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month))
        {
            return null;
        }

        var hour = Field(after: "-MM-ddT");
        var minute = Field(after: "-MM-ddTHH:");

        // A leap second reads as the second before it.
        var second = Math.Min(Field(after: "-MM-ddTHH:mm:"), 59);
        var local = new DateTimeOffset(year, month, day, hour, minute, second, TimeSpan.Zero);
        var seconds = ((Int128)cycles * SecondsPerCycle) + local.ToUnixTimeSeconds() - ZoneSeconds(written);
        return seconds >= 0 && seconds <= ulong.MaxValue ? new DateTerm((ulong)seconds) : null;

        int Field(string after) => TwoDigits(written.AsSpan(yearLength + after.Length));
    }

    private static long ZoneSeconds(string date)
    {
        if (date[^1] is 'Z' or 'z')
        {
            return 0;
        }

        var zone = date.AsSpan(date.Length - "+HH:mm".Length);
        var hours = TwoDigits(zone["+".Length..]);
        var minutes = TwoDigits(zone["+HH:".Length..]);
        var seconds = (hours * SecondsPerHour) + (minutes * SecondsPerMinute);
        return zone[0] == '-' ? -seconds : seconds;
    }

    private static int TwoDigits(ReadOnlySpan<char> text) => (10 * (text[0] - '0')) + (text[1] - '0');

    [GeneratedRegex(@"\G[0-9]{4,12}-[0-9]{2}-[0-9]{2}[Tt]")]
    private static partial Regex Beginning();

    [GeneratedRegex(
        @"\G[0-9]{4,12}-[0-9]{2}-[0-9]{2}[Tt]([01][0-9]|2[0-3]):[0-5][0-9]:([0-5][0-9]|60)(\.[0-9]+)?"
            + "([Zz]|[+-]([01][0-9]|2[0-3]):[0-5][0-9])",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Whole();
}
