using TrustTools.Qcm.Data;
using TrustTools.Qcm.Model;

namespace TrustTools.Benchmarks;

/// <summary>A CSV file of 20,000 rows of 8 integers as a negative set, against the same file as a positive one.</summary>
internal static class QcmDataBenchmarks
{
    private const int Rows = 20_000;
    private const int Columns = 8;
    private const int Turns = 5;

    public static void Run()
    {
        var header = string.Join(',', Enumerable.Range(0, Columns).Select(column => $"column{column}"));
        var rows = Enumerable.Range(1, Rows).Select(row => string.Join(',', Enumerable.Range(row * Columns, Columns)));
        var text = string.Join('\n', rows.Prepend(header));

        var times = Measure.Once(Turns, () => Read(text, isNegative: false), () => Read(text, isNegative: true));
        Report.Ratio("Reading negative data and clearing one row", times[1], "positive data", times[0]);

        var positive = Measure.RetainedMegabytes(() => Read(text, isNegative: false));
        var negative = Measure.RetainedMegabytes(() => Read(text, isNegative: true));
        Report.Figure("Memory held", $"{negative:N0} MB, {negative / positive:N1} times positive data");
    }

    // The first value that is not listed builds the index of folded keys.
    private static SetValue Read(string text, bool isNegative)
    {
        var set = CsvRows.Read(text, hasHeader: true, isNegative).ToSet(isNegative, isExact: false);
        var absent = new TupleValue([.. Enumerable.Repeat(new Constant(0L), Columns)]);
        Measure.Require(set.Listed.Count >= Rows && !set.Contains(absent));
        return set;
    }
}
