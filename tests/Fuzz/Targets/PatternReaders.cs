#nullable enable
using TrustTools.Biscuit.Patterns;
using TrustTools.KeyNote.Model;
using TrustTools.KeyNote.Patterns;

namespace TrustTools.Fuzz;

internal static class PatternReaders
{
    public static Reader[] Rust() =>
        [
            Reader.OfParts(
                "pattern",
                2,
                parts => RustRegex.Compile(parts[0], Expect.Budget()).IsMatch(parts[1], Expect.Budget()),
                () =>
                    [
                        [@"^(a|bc)*?d+e?$", "abcd"],
                        [@"(?i)stra[ßs]e{2,3}k{2}x{1,}", "STRAẞEE\u212Akx"],
                        [@"(?P<n>\d+)(?<m>\w)\s\D\W\S", "12é a-b"],
                        [@"[a-z&&[^aeiou]--x~~[b-d]][[:alpha:][:^digit:]\]-]", "fz"],
                        [@"\p{Greek}\PL\p{sc=Latin}\p{gc=Ll}\pN\p{Script_Extensions:Han}", "α1ab2字"],
                        [@"\x41\x{1F600}\u00e9\U0001F600\u{e9}\t\n\a\f\v\r\.", "A😀é"],
                        [@"\A\b\B\<\>\b{start}\b{end-half}\z", "a b"],
                        ["(?x) a \\  # note\n [ b ] {1, 2} (?-x: c)", "a b c"],
                        [@"(?msRU)^.*$(?-u:\w\b[\x00-\x7f])(?:)|()", "a\r\nb"],
                    ]
            ),
        ];

    public static Reader[] Posix() =>
        [
            Reader.OfParts(
                "pattern",
                2,
                parts => Match(ByteText.From(parts[0]), ByteText.From(parts[1])),
                () =>
                    [
                        ["^(a|ab)(c|bcd)(d*)$", "abcd"],
                        ["((a*)+|b?){2,3}(x){0}(y{2,})z{1}", "aabyyz"],
                        ["[[:alpha:][:digit:]_-]+[^]a-c][[.-.][=e=]]", "a1_de"],
                        [@"([a-z]+)@(.*)\.com\$\(", "x ann@example.com$("],
                        ["(()|(^a)|(b$))*é.", "abéc"],
                        ["((((a)*b)*c)|d)+", "aabcabcd"],
                    ]
            ),
        ];

    private static void Match(string pattern, string text)
    {
        var regex = PosixRegex.Compile(pattern, Expect.Budget());
        if (regex.IsMatch(text, Expect.Budget()))
        {
            Expect.That(
                Array.TrueForAll(regex.Capture(text, Expect.Budget()), group =>
                    text.Contains(group, StringComparison.Ordinal)
                ),
                "each group is a part of the text"
            );
        }
    }
}
