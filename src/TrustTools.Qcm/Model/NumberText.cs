using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;

namespace TrustTools.Qcm.Model;

/// <summary>Brings whole numbers, GUIDs and hexadecimal serial numbers to one spelling each.</summary>
internal static partial class NumberText
{
    private const string GuidPrefix = "urn:uuid:";

    private static readonly SearchValues<char> NumberCharacters = SearchValues.Create(
        "0123456789abcdefx+-.,:'_{}()" + GuidPrefix
    );

    /// <param name="text">As <see cref="FoldedText"/> gives it. Anything that is no number comes back as it is.</param>
    public static string Fold(string text)
    {
        if (text.Length == 0 || text.AsSpan().ContainsAnyExcept(NumberCharacters))
        {
            return text;
        }

        if (!text.AsSpan().ContainsAnyExceptInRange('0', '9') || LongHex().IsMatch(text))
        {
            return WithoutLeadingZeros(text);
        }

        if (
            Guid.TryParse(
                text.StartsWith(GuidPrefix, StringComparison.Ordinal) ? text[GuidPrefix.Length..] : text,
                out var guid
            )
        )
        {
            return WithoutLeadingZeros(guid.ToString("N"));
        }

        if (HexPairs().IsMatch(text))
        {
            return WithoutLeadingZeros(text.Replace(":", "").Replace("-", ""));
        }

        return ReadWholeNumber(text)?.ToString(CultureInfo.InvariantCulture) ?? text;
    }

    private static string WithoutLeadingZeros(string digits) =>
        digits.TrimStart('0') is { Length: > 0 } rest ? rest : "0";

    private static decimal? ReadWholeNumber(string text)
    {
        if (text.StartsWith("0x", StringComparison.Ordinal))
        {
            var isHex = ulong.TryParse(
                text.AsSpan(2),
                NumberStyles.AllowHexSpecifier,
                CultureInfo.InvariantCulture,
                out var hex
            );
            return isHex ? hex : null;
        }

        // Without a point or a sign, 12e3 is more likely a hexadecimal id than twelve thousand.
        var mayHaveExponent = text.Contains('.') || text.Contains("e+");
        var styles = NumberStyles.Number | (mayHaveExponent ? NumberStyles.AllowExponent : NumberStyles.None);
        var asWritten = DecimalComma().IsMatch(text) ? text.Replace(".", "").Replace(',', '.') : text;
        if (
            decimal.TryParse(asWritten, styles, CultureInfo.InvariantCulture, out var number)
            && decimal.IsInteger(number)
        )
        {
            return decimal.Truncate(number);
        }

        return Grouped().IsMatch(text) ? ReadWholeNumber(GroupMarks().Replace(text, "")) : null;
    }

    [GeneratedRegex(@"\A[0-9a-f]{8,}\z")]
    private static partial Regex LongHex();

    // As certificates' serial numbers and hardware addresses are shown.
    [GeneratedRegex(@"\A[0-9a-f]{2}(?:[:-][0-9a-f]{2}){3,}\z")]
    private static partial Regex HexPairs();

    [GeneratedRegex(@"\A[+-]?[0-9.]+,0{1,2}\z")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"\A[+-]?[0-9]{1,3}(?:[.'_][0-9]{3})+\z")]
    private static partial Regex Grouped();

    [GeneratedRegex("[.'_]")]
    private static partial Regex GroupMarks();
}
