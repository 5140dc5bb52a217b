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
        return string.Create(CultureInfo.InvariantCulture, $"{(ulong)moment.Year + (cycles * 400)}-{moment:MM'-'dd'T'HH':'mm':'ss}Z");
    }

    /// <summary>Whether the text begins like a date, as against a subtraction.</summary>
    public static bool StartsAt(string text, int offset) => Beginning().IsMatch(text, offset);

    public static DateTerm? TryParse(string text, int offset, out int length)
    {
        var match = Whole().Match(text, offset);
        length = match.Length;
        if (!match.Success)
        {
            return null;
        }

        var (cycles, yearInCycle) = Math.DivRem(Field("year") - 1600, 400);
        var (year, month, day) = (1600 + (int)yearInCycle, (int)Field("month"), (int)Field("day"));
        if (month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month))
        {
            return null;
        }

        var local = new DateTimeOffset(year, month, day, (int)Field("hour"), (int)Field("minute"), (int)Math.Min(Field("second"), 59), TimeSpan.Zero);
        var zone = ((Field("zoneHour") * 60) + Field("zoneMinute")) * (match.Groups["sign"].Value == "-" ? -60 : 60);
        var seconds = ((Int128)cycles * SecondsPerCycle) + local.ToUnixTimeSeconds() - zone;
        return seconds >= 0 && seconds <= ulong.MaxValue ? new DateTerm((ulong)seconds) : null;

        long Field(string name) => match.Groups[name] is { Success: true } group ? long.Parse(group.ValueSpan, CultureInfo.InvariantCulture) : 0;
    }

    [GeneratedRegex(@"\G[0-9]{4,12}-[0-9]{2}-[0-9]{2}[Tt]")]
    private static partial Regex Beginning();

    [GeneratedRegex(@"\G(?<year>[0-9]{4,12})-(?<month>[0-9]{2})-(?<day>[0-9]{2})[Tt](?<hour>[01][0-9]|2[0-3]):(?<minute>[0-5][0-9]):(?<second>[0-5][0-9]|60)(\.[0-9]+)?([Zz]|(?<sign>[+-])(?<zoneHour>[01][0-9]|2[0-3]):(?<zoneMinute>[0-5][0-9]))")]
    private static partial Regex Whole();
}
