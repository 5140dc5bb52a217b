using TrustTools.Qcm.Data;
using TrustTools.Qcm.Model;
using TrustTools.Qcm.Syntax;

namespace TrustTools.Tests.Qcm;

public class SpellingTests
{
    [Theory]
    [InlineData("ann", "ANN")]
    [InlineData("ann lee", "Ann\u00A0 Lee\t")]
    [InlineData("annlee", "ann\u200D\u200Blee\uFE0F")]
    [InlineData("jos\u00E9", "JOSE\u0301")]
    [InlineData("ann", "\uFF41\uFF4E\uFF4E")]
    [InlineData("stra\u00DFe", "STRASSE")]
    [InlineData("\u0130pek", "\u0131pek")]
    [InlineData("\u03BF\u03B4\u03BF\u03C2", "\u039F\u0394\u039F\u03A3")]
    [InlineData("o'brien", "O\u2019Brien")]
    [InlineData("ann", "\"ann\";")]
    [InlineData("42", "0042")]
    [InlineData("42", "+42")]
    [InlineData("42", "42.00")]
    [InlineData("42", "42,0")]
    [InlineData("42", "0x2A")]
    [InlineData("42", "\u0664\u0662")]
    [InlineData("-7", "\u22127")]
    [InlineData("1200", "1,200")]
    [InlineData("1200", "1.200")]
    [InlineData("1200", "1 200")]
    [InlineData("1200", "1'200")]
    [InlineData("1200", "1.2E+3")]
    [InlineData("12000", "12.000")]
    [InlineData("12", "12.000")]
    [InlineData("0", "-0")]
    [InlineData("0a1b2c3d4e", "0A:1B:2C:3D:4E")]
    [InlineData("0f8fad5b-d9cb-469f-a165-70867728950e", "{0F8FAD5B-D9CB-469F-A165-70867728950E}")]
    [InlineData("0f8fad5b-d9cb-469f-a165-70867728950e", "0f8fad5bd9cb469fa16570867728950e")]
    [InlineData("0f8fad5b-d9cb-469f-a165-70867728950e", "urn:uuid:0f8fad5b-d9cb-469f-a165-70867728950e")]
    public void TheseAreOneEntry(string one, string other)
    {
        Assert.True(Banning(one).Contains(new Constant(other)));
        Assert.True(Banning(other).Contains(new Constant(one)));
    }

    [Theory]
    [InlineData("ann", "anne")]
    [InlineData("jose", "jos\u00E9")]
    [InlineData("ann.lee", "annlee")]
    [InlineData("42", "-42")]
    [InlineData("42", "420")]
    [InlineData("42", "4.2")]
    [InlineData("1.1", "1.10")]
    [InlineData("00e1", "00e2")]
    [InlineData("12e3", "12000")]
    [InlineData("10.0.0.1", "10.0.0.10")]
    [InlineData("123456789012345678901234567890123", "123456789012345678901234567890124")]
    public void TheseAreTwo(string one, string other)
    {
        Assert.False(Banning(one).Contains(new Constant(other)));
        Assert.False(Banning(other).Contains(new Constant(one)));
    }

    [Fact]
    public void EveryCombinationOfReadingsIsKeptOut()
    {
        var set = Negative("""[["1", ["a", "true"]]]""");
        var readings = (SetValue)
            QcmParser.ParseValue(
                """{ ("1", ("a", "true")), (1, ("a", "true")), ("1", ("a", true)), (1, ("a", true)) }"""
            );
        Assert.All(readings.Listed, reading => Assert.True(set.Contains(reading)));
        Assert.False(set.Contains(QcmParser.ParseValue("""(2, ("a", true))""")));
    }

    [Fact]
    public void ReadingsDoNotMultiply()
    {
        var row = string.Join(", ", Enumerable.Repeat("\"1\"", 40));
        var set = Negative($"[[{row}]]");
        Assert.Equal(2, set.Listed.Count);
        Assert.True(
            set.Contains(new TupleValue([.. Enumerable.Range(0, 40).Select(i => new Constant(i % 2 == 0 ? 1L : "01"))]))
        );
    }

    [Fact]
    public void CellsDoNotRunIntoEachOther() =>
        Assert.False(Negative("""[["a", "bc"]]""").Contains(QcmParser.ParseValue("""("ab", "c")""")));

    [Fact]
    public void HalfASurrogatePairCanBeFolded() => Assert.False(Banning("ann").Contains(new Constant("\uD800\uFFFE")));

    private static SetValue Banning(string entry) =>
        new([new Constant(entry)], leeway: new Leeway([new Constant(entry)], shapes: null));

    private static SetValue Negative(string json) =>
        JsonRows.Read(json, isNegative: true).ToSet(isNegative: true, isExact: false);
}
