using System.Globalization;

namespace TrustTools.KeyNote.Model;

/// <summary>Writes finite numbers without an exponent, since KeyNote reads 1E+21 as 0.</summary>
internal static class NumberText
{
    public static string From(double number) => Expand(number.ToString(CultureInfo.InvariantCulture));

    public static string From(float number) => Expand(number.ToString(CultureInfo.InvariantCulture));

    private static string Expand(string number)
    {
        if (number.Split('E') is not [var mantissa, var exponentText])
        {
            return number;
        }

        var sign = mantissa[0] == '-' ? "-" : "";
        var digits = mantissa.Replace("-", "").Replace(".", "");
        var exponent = int.Parse(exponentText, CultureInfo.InvariantCulture);
        return exponent < 0
            ? $"{sign}0.{new string('0', -exponent - 1)}{digits}"
            : sign + digits.PadRight(exponent + 1, '0').Insert(exponent + 1, ".").TrimEnd('.');
    }
}
