using TrustTools.Biscuit.Patterns;
using TrustTools.Limits;

namespace TrustTools.Tests.Patterns;

public class RustRegexLimitTests
{
    [Theory]
    [InlineData("(", "a", ")", 250)]
    [InlineData("(", "ab", ")", 249)]
    [InlineData("(", "a", ")*", 125)]
    [InlineData("(|", "a", ")", 125)]
    [InlineData("[", "a", "]", 250)]
    [InlineData("[", "ab", "]", 249)]
    [InlineData("", "a", "+", 250)]
    public void Nesting_is_counted_as_in_Rust_and_fits_a_small_stack(
        string open,
        string middle,
        string close,
        int deepest
    )
    {
        string Nested(int depth) => Repeat(open, depth) + middle + Repeat(close, depth);
        Exception failure = null;
        var thread = new Thread(
            () =>
                failure = Record.Exception(() =>
                {
                    Assert.True(Compile(Nested(deepest)).IsMatch("ab", WorkBudget.Unlimited()));
                    Assert.Contains("250 levels", Compile(Nested(deepest + 1)).Error, StringComparison.Ordinal);
                    Assert.Contains("250 levels", Compile(Nested(100_000)).Error, StringComparison.Ordinal);
                }),
            256 * 1024
        );
        thread.Start();
        thread.Join();

        Assert.Null(failure);
    }

    [Theory]
    [InlineData("a{500001}")]
    [InlineData("((a{1000}){1000}){1000}")]
    [InlineData("((a{4294967295}){4294967295}){0,4294967295}")]
    public void A_pattern_that_is_too_big_is_an_error_and_not_a_mismatch(string pattern) =>
        Assert.Equal("PatternSize", Assert.Throws<LimitExceededException>(() => Compile(pattern)).Limit);

    [Theory]
    [InlineData("(){4294967295}")]
    [InlineData("((^|$){4294967295}){4294967295}")]
    [InlineData("(a{4294967295}){0}")]
    public void Repeating_what_consumes_nothing_costs_nothing(string pattern)
    {
        var budget = Budget(1000);

        Assert.True(RustRegex.Compile(pattern, budget).IsMatch("b", budget));
    }

    [Theory]
    [InlineData("a", 20_000)]
    [InlineData("a{1000}", 100)]
    [InlineData(@"\W", 200)]
    [InlineData(@"[\w\pL]", 200)]
    [InlineData(@"(?i)[\x00-\x{10FFFF}]", 100)]
    public void Compiling_is_charged(string part, int count) =>
        Assert.Equal(
            "MaxSteps",
            Assert.Throws<LimitExceededException>(() => RustRegex.Compile(Repeat(part, count), Budget(100_000))).Limit
        );

    [Theory]
    [InlineData("(a?){1000}b", 1000)]
    [InlineData("b", 1_000_000)]
    public void Matching_is_charged(string pattern, int length) =>
        Assert.Throws<LimitExceededException>(() => Compile(pattern).IsMatch(new string('a', length), Budget(100_000)));

    [Theory]
    [InlineData("^(a+)+$")]
    [InlineData("(a|aa)*b")]
    [InlineData("(.*)*(.*)*b")]
    public void Patterns_that_defeat_backtracking_take_linear_work(string pattern) =>
        Assert.False(Compile(pattern).IsMatch(new string('a', 50_000) + "!", Budget(10 * 50_000)));

    [Theory]
    [InlineData(@"(?i)^charged [\w.]+ alike$")]
    [InlineData("charged alike (")]
    public void A_cached_pattern_is_charged_like_a_new_one(string pattern)
    {
        WorkBudget first = WorkBudget.Unlimited(),
            second = WorkBudget.Unlimited();

        Assert.Same(RustRegex.Compile(pattern, first), RustRegex.Compile(pattern, second));
        Assert.Equal(first.Spent, second.Spent);
    }

    [Fact]
    public void The_cache_forgets_when_it_is_full()
    {
        var early = Compile("forgotten");
        for (var i = 0; i < 20; i++)
        {
            Compile("a{50000}" + Repeat("b", i));
        }

        Assert.NotSame(early, Compile("forgotten"));
    }

    [Fact]
    public void One_pattern_serves_many_threads()
    {
        var regex = Compile("^(ab){60,}$");

        Parallel.For(0, 2000, i =>
            Assert.Equal(i % 100 >= 60, regex.IsMatch(Repeat("ab", i % 100), WorkBudget.Unlimited()))
        );
    }

    private static RustRegex Compile(string pattern) => RustRegex.Compile(pattern, WorkBudget.Unlimited());

    private static WorkBudget Budget(long steps) => new(steps, TimeSpan.MaxValue);

    private static string Repeat(string text, int count) => string.Concat(Enumerable.Repeat(text, count));
}
