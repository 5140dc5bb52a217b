using TrustTools.Formatting;
using TrustTools.Text;

namespace TrustTools.Tests.Formatting;

public sealed class SafetyNetTests
{
    [Fact]
    public void A_layout_that_changes_the_content_is_refused() =>
        Assert.Equal(
            "FormattingUnsafe",
            Assert.Throws<TrustException>(() => new WordJoiner().Format(new SourceText("a b"))).ErrorId
        );

    private sealed class WordJoiner : SourceFormatter
    {
        protected override string[] ReadContent(SourceText source) => source.Text.Split(' ');

        protected override string Arrange(SourceText source) => source.Text.Replace(" ", "");
    }
}
