using TrustTools.Patterns;

namespace TrustTools.Biscuit.Patterns;

/// <summary>The classes written <c>[:name:]</c>, which hold only ASCII.</summary>
internal static class AsciiClasses
{
    public const int MaxCodePoint = 127;

    public static CodePointSet Digit { get; } = CodePointSet.OfPairs("09");

    public static CodePointSet Space { get; } = CodePointSet.OfPairs("\t\r  ");

    public static CodePointSet Word { get; } = CodePointSet.OfPairs("09AZ__az");

    public static IReadOnlyList<(string Name, CodePointSet Set)> All { get; } =
    [
        ("alnum", CodePointSet.OfPairs("09AZaz")),
        ("alpha", CodePointSet.OfPairs("AZaz")),
        ("ascii", CodePointSet.OfPairs("\0\u007F")),
        ("blank", CodePointSet.OfPairs("\t\t  ")),
        ("cntrl", CodePointSet.OfPairs("\0\u001F\u007F\u007F")),
        ("digit", Digit),
        ("graph", CodePointSet.OfPairs("!~")),
        ("lower", CodePointSet.OfPairs("az")),
        ("print", CodePointSet.OfPairs(" ~")),
        ("punct", CodePointSet.OfPairs("!/:@[`{~")),
        ("space", Space),
        ("upper", CodePointSet.OfPairs("AZ")),
        ("word", Word),
        ("xdigit", CodePointSet.OfPairs("09AFaf")),
    ];
}
