using System.Globalization;
using System.Text.RegularExpressions;
using TrustTools.Text;

namespace TrustTools.PowerShell;

/// <summary>Moments and durations, read the same way in every culture.</summary>
internal static partial class TimeArguments
{
    /// <summary>
    /// A DateTime without a kind is local time, as everywhere in PowerShell; text without a zone is UTC.
    /// </summary>
    public static DateTimeOffset Moment(object? value, string parameter) =>
        Arguments.Unwrap(value) switch
        {
            DateTimeOffset moment => moment,
            DateTime moment => new DateTimeOffset(moment.ToUniversalTime()),
            string text => ParseMoment(text, parameter),
            _ => throw Arguments.WrongType(parameter, "a date", value),
        };

    public static TimeSpan Duration(object? value, string parameter)
    {
        // PowerShell reads an unquoted 30d or 90s as a number with a type suffix, and keeps the spelling only in
        // ToString.
        var duration =
            Arguments.Unwrap(value) as TimeSpan?
            ?? Parse(value?.ToString() ?? "")
            ?? throw TrustException.InvalidArgument(
                $"-{parameter} needs a TimeSpan or a number with a unit, such as 90s, 15m, 8h or 30d."
            );
        return duration > TimeSpan.Zero
            ? duration
            : throw TrustException.InvalidArgument($"-{parameter} must be longer than zero.");
    }

    public static DateTimeOffset After(DateTimeOffset start, TimeSpan duration) =>
        duration <= DateTimeOffset.MaxValue - start
            ? start.ToUniversalTime() + duration
            : throw TrustException.InvalidArgument("The expiry would be later than the year 9999.");

    private static DateTimeOffset ParseMoment(string text, string parameter) =>
        IsoTime.TryParse(text)
        ?? throw TrustException.InvalidArgument(
            $"-{parameter} needs a date, or text such as 2030-01-31T08:00:00Z; other spellings are ambiguous."
        );

    private static TimeSpan? Parse(string text)
    {
        if (DurationText().Match(text.Trim()) is not { Success: true } match)
        {
            return null;
        }

        var count = long.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture);
        var seconds = match.Groups[2].Value.ToUpperInvariant() switch
        {
            "MS" => 0.001,
            "S" => 1,
            "M" => 60,
            "H" => 3600,
            _ => 86400,
        };
        return count * seconds < TimeSpan.MaxValue.TotalSeconds ? TimeSpan.FromSeconds(count * seconds) : null;
    }

    // An upper-case M is refused: it could mean months.
    [GeneratedRegex("^([0-9]{1,12})(ms|m|[shdSHD])$")]
    private static partial Regex DurationText();
}
