using TrustTools.Qcm.Data;

namespace TrustTools.Tests.Qcm;

public class CsvReaderTests
{
    [Theory]
    [InlineData("a,b\r\n\r\n# note, \"\rc,\n#d", "a|b/c|/#d")]
    [InlineData(" \"a,\"\"b\"\"\" ,\"\",5\" disk,", "a,\"b\"||5\" disk|")]
    [InlineData("\"a\n\n# b\"\n\"\"\"\"", "a\n\n# b/\"")]
    public void CellsAreSplit(string text, string expected) => Assert.Equal(expected, Split(text, ','));

    [Fact]
    public void ATabThatSeparatesIsNotSkippedAsSpace() => Assert.Equal("|a||b", Split("\t\"a\"\t\tb", '\t'));

    [Theory]
    [InlineData("", "line 2 is never closed")]
    [InlineData("\"bo\"", "line 2 closes in the middle")]
    public void AStrayQuoteInALargeFileIsNamed(string end, string problem) =>
        Assert.Contains(
            problem,
            Assert
                .Throws<TrustException>(() =>
                    Split($"name\n\"ann\n{string.Concat(Enumerable.Repeat("user\n", 500_000))}{end}", ',')
                )
                .Message
        );

    private static string Split(string text, char separator) =>
        string.Join('/', new CsvReader(text, 0, separator).ReadRows().Select(row => string.Join('|', row)));
}
