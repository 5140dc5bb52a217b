using TrustTools.Patterns;

namespace TrustTools.KeyNote.Patterns;

/// <summary>The character classes of the C locale, in which no byte above 127 belongs to any class.</summary>
internal static class CharacterClasses
{
    public static CodePointSet Word { get; } = CodePointSet.OfPairs("09AZ__az");

    public static CodePointSet Space { get; } = Named("space");

    public static CodePointSet Named(string name) =>
        CodePointSet.OfPairs(
            name switch
            {
                "alnum" => "09AZaz",
                "alpha" => "AZaz",
                "blank" => "\t\t  ",
                "cntrl" => "\0\u001f\u007f\u007f",
                "digit" => "09",
                "graph" => "!~",
                "lower" => "az",
                "print" => " ~",
                "punct" => "!/:@[`{~",
                "space" => "\t\r  ",
                "upper" => "AZ",
                "xdigit" => "09AFaf",
                _ => throw new FormatException("[: :] names an unknown character class"),
            }
        );
}
