using TrustTools.Qcm.Model;
using TrustTools.Qcm.Syntax;

namespace TrustTools.Tests.Qcm;

public class QcmStringTests
{
    [Fact]
    public void EveryCharacterIsReadAsItWasPrinted()
    {
        // In reverse, so that nearly every surrogate stands alone.
        var value = new Constant(new string([.. Enumerable.Range(0, 0x10000).Reverse().Select(code => (char)code)]));
        Assert.Equal(value, QcmParser.ParseValue(value.ToString()));
    }

    [Fact]
    public void EscapesAreThoseOfJson() =>
        Assert.Equal(
            new Constant("\"\\/\b\f\n\r\té\\u0041"),
            QcmParser.ParseValue(
                """
                "\"\\\/\b\f\n\r\t\u00E9\\u0041"
                """
            )
        );

    [Theory]
    [InlineData("\"\\x41\"")]
    [InlineData("\"\\u12\"")]
    [InlineData("\"a\\\nb\"")]
    public void OtherEscapesAreRefused(string text) =>
        Assert.Contains(
            "unknown escape",
            Assert.Throws<TrustSyntaxException>(() => QcmParser.ParseValue(text)).Message
        );
}
