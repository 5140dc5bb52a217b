using TrustTools.Biscuit.Patterns;
using TrustTools.Limits;

namespace TrustTools.Tests.Patterns;

public class RustRegexDialectTests
{
    [Theory]
    [InlineData("b", "abc", "ac")]
    [InlineData("^a$", "a", "a\n")]
    [InlineData("^.$", "😀", "\n")]
    [InlineData("[[:alpha:]]", "q", ":é")]
    [InlineData("[a-z&&[^a]]", "b", "a&")]
    [InlineData("[a-z-[a]]", "a", "A")]
    [InlineData("^id(?P<n>[0-9])(?<é.1>x)$", "id7x", "idx")]
    [InlineData(@"\pL", "é", "1")]
    [InlineData(@"\p{Greek}", "λ", "l")]
    [InlineData(@"\x{1F600}", "😀", "😁")]
    [InlineData("(?U)^a+$", "aa", "ab")]
    [InlineData("^a++a$", "aa", "a")]
    [InlineData("(?i)s", "ſ", "ß")]
    [InlineData("(?i)i", "I", "İı")]
    [InlineData("(?i)[^k]", "j", "kK\u212A")]
    [InlineData(@"(?i)\P{Lu}", "1", "a")]
    [InlineData("(?i-u)k", "K", "\u212A")]
    [InlineData("(a(?i)b|c)d", "Cd", "cD")]
    [InlineData("(?m)^b$", "a\nb\nc", "a\r\nb\r\nc")]
    [InlineData("(?mR)^b$", "a\r\nb\r\nc", "ab\r\n")]
    [InlineData("(?mR)^$", "a\n\rb", "a\r\nb")]
    [InlineData("(?R)a.", "ab", "a\r")]
    [InlineData("(?s)a.", "a\n", "a")]
    [InlineData(@"(?m)\Aa\z", "a", "a\na")]
    [InlineData("(?x) a [ b c ] # note\n \\  d", "ab d", "a  d")]
    [InlineData("^a{ 2 , 3 }$", "aaa", "aaaa")]
    [InlineData(@"^\a\f\t\n\r\v\x41\u00e9\U0001F600\-\_$", "\a\f\t\n\r\vAé😀-_", "A")]
    [InlineData(@"^\w\d\s$", "é٣\u2003", "é½ ")]
    [InlineData(@"(?-u)\w", "e", "é")]
    [InlineData(@"\ba", "-a", "éa")]
    [InlineData(@"(?-u:\b)a", "éa", "ea")]
    [InlineData(@"\Ba", "𐐀a", "😀a")]
    [InlineData(@"\<a\>", "b a b", "ab ba")]
    [InlineData(@"\b{start}a\b{end}", "b a b", "ab ba")]
    [InlineData(@"\b{start-half}-\b{end-half}", " - ", "a- -a")]
    [InlineData(@"\b{2}a", "a", "ba")]
    [InlineData("[a-c--b]", "c", "b-")]
    [InlineData("[a-c~~b-d]", "d", "bc")]
    [InlineData("[a-c--b&&b-c]", "c", "ab")]
    [InlineData("^[]a][--b][c-]$", "]--", "]0-")]
    [InlineData("[[:nope:]]", ":", "a")]
    [InlineData("[[:^digit:]]", "é", "1")]
    [InlineData(@"\p{Is_uppercase-LETTER}", "A", "a")]
    [InlineData(@"\p{scx:Hira}", "\u30FC", "a")]
    [InlineData(@"\p{sc=Hira}", "あ", "\u30FC")]
    [InlineData(@"\p{Sc}", "€", "a")]
    [InlineData(@"\p{Emoji_Presentation}", "😀", "1")]
    [InlineData(@"\p{wb=MidNum}", ",", "a")]
    [InlineData("aab", "aaab", "abab")]
    [InlineData("ab+c", "ab abbc", "ab abb c")]
    [InlineData(
        "^0123456789012345678901234567890123456789",
        "0123456789012345678901234567890123456789",
        "012345678901234567890123456789012345678x"
    )]
    public void A_pattern_matches_as_in_Rust(string pattern, string matching, string other)
    {
        var budget = WorkBudget.Unlimited();
        var regex = RustRegex.Compile(pattern, budget);

        Assert.Null(regex.Error);
        Assert.True(regex.IsMatch(matching, budget));
        Assert.False(regex.IsMatch(other, budget));
    }

    [Theory]
    [InlineData("look-around", "x(?=y)", "(?!a)", "(?<=a)", "(?<!a)")]
    [InlineData("back-references", @"(a)\1", @"\0")]
    [InlineData("flags", "(?>a)", "(?#a)", "(?i-)", "(?--i)", "(?P=n)")]
    [InlineData("no flag", "(?)")]
    [InlineData("twice", "(?i-i)", "(?<n>a)(?<n>b)")]
    [InlineData("group name", "(?<>a)", "(?<1>a)", "(?<a-b>a)")]
    [InlineData("not recognized", @"\Z", @"\e", @"\é", @"\Qa\E")]
    [InlineData("repetition count", "a{", "a{,2}", "a{x}", "a{4294967296}")]
    [InlineData("exceeds", "a{2,1}")]
    [InlineData("nothing to repeat", "*", "a|+", "(?i)*", "{1}")]
    [InlineData("not closed", "(a", "[a", "[]", "a{1", @"\p{Age=3.0}(")]
    [InlineData("closes no group", "a)")]
    [InlineData("ends too early", @"\", "(?i", @"\p{L", @"\x4")]
    [InlineData("backwards", "[b-a]")]
    [InlineData("cannot hold", @"[\b]", @"[\d-a]", @"[a-\d]")]
    [InlineData("hexadecimal", @"\x{}", @"\xg0")]
    [InlineData("scalar value", @"\uD800", @"\x{110000}", @"\x{10000000000000041}")]
    [InlineData("not known", @"\p{Nope}", @"\p{IsC}", @"\p{Cs}", @"\p{Alpha=yes}", @"\p{regex=word}", @"\p{gc!=Nope}")]
    [InlineData("u flag", "(?-u).", "(?-u)[^a]", @"(?-u)\W", @"(?-u)\xE9", "(?-u)[é]", @"(?-u)\pL")]
    [InlineData("start-half", @"\b{middle}")]
    public void What_Rust_refuses_matches_nothing_and_says_why(string cause, params string[] patterns) =>
        Assert.All(patterns, pattern =>
        {
            var budget = WorkBudget.Unlimited();

            // The empty alternative would match any text if the pattern were accepted.
            var regex = RustRegex.Compile("|" + pattern, budget);

            Assert.Contains(cause, regex.Error, StringComparison.Ordinal);
            Assert.False(regex.IsMatch("a", budget));
        });

    [Theory]
    [InlineData(@"\p{Age=3.0}", "Age")]
    [InlineData(@"[^\p{sc!=Latin}]", @"write \P{name=value}")]
    public void What_cannot_be_answered_is_an_error_and_not_a_mismatch(string pattern, string cause)
    {
        var error = Assert.Throws<TrustException>(() => RustRegex.Compile(pattern, WorkBudget.Unlimited()));

        Assert.Equal("UnsupportedPattern", error.ErrorId);
        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void An_unpaired_surrogate_reads_as_the_replacement_character()
    {
        var budget = WorkBudget.Unlimited();

        Assert.True(RustRegex.Compile(@"^a\x{FFFD}\x{FFFD}$", budget).IsMatch("a\uDE00\uD83D", budget));
        Assert.False(RustRegex.Compile("\uD83D", budget).IsMatch("😀", budget));
    }
}
