using System.Text;
using TrustTools.Patterns;

namespace TrustTools.Biscuit.Patterns;

/// <summary>Resolves the names in <c>\p{...}</c> as Rust does.</summary>
internal static class UnicodeProperties
{
    public static CodePointSet Word => UnicodeTables.Find("regex", "word")!;

    public static CodePointSet Digit => UnicodeTables.Find("gc", "nd")!;

    public static CodePointSet Number => UnicodeTables.Find("gc", "n")!;

    public static CodePointSet Space => UnicodeTables.Find("binary", "whitespace")!;

    public static CodePointSet Alphabetic => UnicodeTables.Find("binary", "alphabetic")!;

    /// <summary>Finds <c>\p{name}</c> or <c>\p{name=value}</c>; null when it is not known.</summary>
    public static CodePointSet? Find(string name, string? value)
    {
        name = Normalize(name);
        if (value is null)
        {
            return UnicodeTables.Find("binary", name)
                ?? UnicodeTables.Find("gc", name)
                ?? UnicodeTables.Find("sc", name);
        }

        var property = name switch
        {
            "gc" or "generalcategory" => "gc",
            "sc" or "script" => "sc",
            "scx" or "scriptextensions" => "scx",
            "gcb" or "graphemeclusterbreak" => "gcb",
            "wb" or "wordbreak" => "wb",
            "sb" or "sentencebreak" => "sb",
            _ => null,
        };
        return property is null ? null : UnicodeTables.Find(property, Normalize(value));
    }

    /// <summary>Whether this is a property that Rust has and our tables lack.</summary>
    public static bool IsUnsupported(string name, string? value) => value is not null && Normalize(name) == "age";

    /// <summary>
    /// Loose matching: case, spaces, '_', '-', anything outside ASCII and a leading "is" do not count.
    /// </summary>
    private static string Normalize(string name)
    {
        var hasPrefix = name is ['i' or 'I', 's' or 'S', ..];
        var kept = new StringBuilder();
        foreach (var c in name.AsSpan(hasPrefix ? 2 : 0))
        {
            if (char.IsAscii(c) && c is not (' ' or '_' or '-'))
            {
                kept.Append(char.ToLowerInvariant(c));
            }
        }

        // "isc" abbreviates ISO_Comment; it is not the category C.
        return hasPrefix && kept.Equals("c") ? "isc" : kept.ToString();
    }
}
