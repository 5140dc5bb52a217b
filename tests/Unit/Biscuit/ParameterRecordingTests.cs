using TrustTools.Biscuit.Analysis;
using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Syntax;
using TrustTools.Text;

namespace TrustTools.Tests.Biscuit;

public class ParameterRecordingTests
{
    [Theory]
    [InlineData("a({p})", true)]
    [InlineData("a([1, { p }])", true)]
    [InlineData("a({ /* why */ p })", true)]
    [InlineData("a(1)", false)]
    [InlineData("a({true})", false)]
    [InlineData("a({hex:00})", false)]
    [InlineData("a(\"{p}\")", false)]
    [InlineData("a(1 /* {p} */, 2)", false)]
    public void AFactKnowsWhetherItHasAParameter(string fact, bool expected) =>
        Assert.Equal(expected, Parse($"before({{p}}); {fact}; after({{p}});").Facts[1].HasParameter);

    [Theory]
    [InlineData("a({p}) <- b(1)", true)]
    [InlineData("a(1) <- b({p})", true)]
    [InlineData("a(1) <- b(1) trusting {key}", true)]
    [InlineData("check if b(1) or 1 == {p}", true)]
    [InlineData("allow if {p}", true)]
    [InlineData("a(1) <- b(1)", false)]
    [InlineData("allow if /* {p} */ true", false)]
    public void AStatementKnowsWhetherItHasAParameter(string statement, bool expected) =>
        Assert.Equal(expected, Parse($"before({{p}}); {statement}; after({{p}});").Statements[0].HasParameter);

    private static DatalogBlock Parse(string text) =>
        DatalogParser.ParseAuthorizer([new SourceText(text)], new UnknownParameters());
}
