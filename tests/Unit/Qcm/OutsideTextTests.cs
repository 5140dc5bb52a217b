using TrustTools.Qcm.Data;
using TrustTools.Qcm.Model;
using TrustTools.Qcm.Syntax;

namespace TrustTools.Tests.Qcm;

public class OutsideTextTests
{
    [Fact]
    public void ANegativeSetHoldsEveryCombinationOfReadings() =>
        Assert.Equal(QcmParser.ParseValue("""{ ("1", ("a", "true")), (1, ("a", "true")), ("1", ("a", true)), (1, ("a", true)) }"""), Negative("""[["1", ["a", "true"]]]"""));

    [Fact]
    public void RowsInsideRowsCannotMultiplyPastTheLimit()
    {
        const string row = """["1", "1", "1", "1"]""";
        Assert.Equal(256, Negative($"[[{row}, {row}]]").Listed.Count);
        Assert.Contains("too many cells", Assert.Throws<TrustException>(() => Negative($"""[[{row}, ["1", {row}]]]""")).Message);
    }

    private static SetValue Negative(string json) => OutsideText.ToSet(JsonRows.Read(json, isNegative: true), isNegative: true);
}
