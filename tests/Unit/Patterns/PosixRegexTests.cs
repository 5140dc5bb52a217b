using TrustTools.KeyNote.Patterns;
using TrustTools.Limits;

namespace TrustTools.Tests.Patterns;

public class PosixRegexTests
{
    [Theory]
    [InlineData("", "", true)]
    [InlineData("b", "abc", true)]
    [InlineData("b", "B", false)]
    [InlineData("^root$", "root\n", false)]
    [InlineData("^root", "x\nroot", false)]
    [InlineData("^a.b$", "a\nb", true)]
    [InlineData("^a{2,3}$", "aaaa", false)]
    [InlineData("^a{,2}$", "", true)]
    [InlineData("^a)}]$", "a)}]", true)]
    [InlineData(@"\d", "7", false)]
    [InlineData(@"\d", "d", true)]
    [InlineData(@"^[\d]+$", @"\d", true)]
    [InlineData("^[]a-c-]+$", "]b-", true)]
    [InlineData("[^]a]", "]a", false)]
    [InlineData("^[--/]$", ".", true)]
    [InlineData("^[[.a.]-[.c.][=x=][.].]]+$", "bx]", true)]
    [InlineData("^[[:punct:]]+$", "$+<^|~", true)]
    [InlineData("[[:alpha:][:print:][:space:]]", "\u00e9\u00a0\u0085", false)]
    [InlineData("^[\u0080-\u00ff]{2}$", "\u00c3\u00a9", true)]
    [InlineData(@"\`\<\w\B\w\>\s\W\b\S\'", "a_ -b", true)]
    [InlineData(@"\bb", "ab", false)]
    public void Patterns_mean_what_they_do_in_the_C_locale(string pattern, string text, bool expected)
    {
        Assert.Null(Compile(pattern).Error);
        Assert.Equal(expected, Compile(pattern).IsMatch(text, Budget()));
    }

    [Theory]
    [InlineData("(a", "'(' is not closed")]
    [InlineData("[a", "'[' is not closed")]
    [InlineData("[]", "'[' is not closed")]
    [InlineData("[[:alpha]", "'[:' is not closed")]
    [InlineData("[[:word:]]", "unknown character class")]
    [InlineData("[[.ab.]]", "one character")]
    [InlineData("[z-a]", "ends before it starts")]
    [InlineData("[a-c-e]", "'-' in brackets")]
    [InlineData("[a-[:digit:]]", "ends in a class")]
    [InlineData("*a", "nothing to repeat")]
    [InlineData("^*", "nothing to repeat")]
    [InlineData("(?:a)", "nothing to repeat")]
    [InlineData("a{}", "does not start an interval")]
    [InlineData("a{1", "does not start an interval")]
    [InlineData("a{2,1}", "above its maximum")]
    [InlineData("a{99999999999}", "above 32767")]
    [InlineData("((a{32767}){32767}){32767}", "states")]
    [InlineData(@"a\", "backslash")]
    [InlineData(@"(a)\1", "back-reference")]
    public void A_bad_pattern_names_its_fault_and_matches_nothing(string pattern, string fault)
    {
        Assert.Contains(fault, Compile(pattern).Error, StringComparison.Ordinal);
        Assert.False(Compile(pattern).IsMatch(pattern, Budget()));
    }

    [Theory]
    [InlineData("(a|ab|abc)", "abcd", "abc")]
    [InlineData("((a)(b))c", "xabc", "ab,a,b")]
    [InlineData("(a|ab)(c|bcd)(d*)", "abcd", "ab,c,d")]
    [InlineData("(a)?(b)", "b", ",b")]
    [InlineData("((a)|b)+", "ab", "b,")]
    [InlineData("(a*)+", "aa", "aa")]
    [InlineData("(a*){2}", "aa", "")]
    [InlineData("(a){0}(.)", "ab", ",a")]
    [InlineData(@"(.*)\<(.+)\>", "to be.", "to ,be")]
    [InlineData(@"(.+)\B(.+)\b", "to be.", "to b,e")]
    public void Groups_follow_the_POSIX_rules(string pattern, string text, string expected) =>
        Assert.Equal(expected.Split(','), Compile(pattern).Capture(text, Budget()));

    [Theory]
    [InlineData("^(.*)(.*)(a+)$")]
    [InlineData("(a|a*b)*")]
    [InlineData("((a*)*)*")]
    public void Capture_work_grows_in_line_with_the_text(string pattern)
    {
        long Steps(int length)
        {
            var budget = Budget();
            Compile(pattern).Capture(new string('a', length), budget);
            return budget.Spent;
        }

        Assert.InRange(Steps(2048), 2048, 100_000);
        Assert.InRange(Steps(20480), 20480, 11 * Steps(2048));
    }

    [Fact]
    public void Capture_stops_at_the_budget() =>
        Assert.Throws<LimitExceededException>(() =>
            Compile("(.{1,9999})*").Capture(new string('a', 100_000), Budget())
        );

    [Fact]
    public void Deep_nesting_needs_no_stack()
    {
        const int Depth = 100_000;
        Assert.Equal(
            Enumerable.Repeat("a", Depth),
            Compile(new string('(', Depth) + "a" + new string(')', Depth)).Capture("a", Budget())
        );
        Assert.True(Compile("a" + new string('*', Depth)).IsMatch("a", Budget()));
    }

    [Fact]
    public void A_cached_pattern_is_charged_like_a_new_one()
    {
        WorkBudget miss = Budget(),
            hit = Budget();
        PosixRegex.Compile("charged (twice)+", miss);
        PosixRegex.Compile("charged (twice)+", hit);
        Assert.True(miss.Spent > 0);
        Assert.Equal(miss.Spent, hit.Spent);
    }

    private static WorkBudget Budget() => new(20_000_000, TimeSpan.MaxValue);

    private static PosixRegex Compile(string pattern) => PosixRegex.Compile(pattern, Budget());
}
