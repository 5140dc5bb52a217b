using System.Globalization;

namespace TrustTools.Text;

/// <summary>The spellings of a moment that mean the same everywhere.</summary>
internal static class IsoTime
{
    private static readonly string[] Formats =
    [
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK",
        "yyyy-MM-dd HH:mm:ss.FFFFFFFK",
        "yyyy-MM-dd'T'HH:mmK",
        "yyyy-MM-dd HH:mmK",
        "yyyy-MM-dd",
    ];

    /// <summary>Null for any other text. Text without a zone is UTC.</summary>
    public static DateTimeOffset? TryParse(string text)
    {
        var culture = CultureInfo.InvariantCulture;
        var isMoment = DateTimeOffset.TryParseExact(
            text.Trim(),
            Formats,
            culture,
            DateTimeStyles.AssumeUniversal,
            out var moment
        );
        return isMoment ? moment : null;
    }
}
