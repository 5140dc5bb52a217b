namespace TrustTools.Benchmarks;

/// <summary>One line for each figure, with its target where it has one.</summary>
internal static class Report
{
    /// <summary>How many times as fast as the other.</summary>
    public static void Speedup(string name, double ours, string other, double theirs, double atLeast) =>
        Figure(
            name,
            double.IsNaN(theirs)
                ? $"{Time(ours)}; {other} was not measured, since Node or the package is missing"
                : $"{Time(ours)}; {other} {Time(theirs)}; {theirs / ours:N2} times as fast{Verdict(theirs / ours >= atLeast, $"at least {atLeast:0.##}")}"
        );

    /// <summary>How many times the cost of the other.</summary>
    public static void Ratio(string name, double ours, string other, double theirs, double? atMost = null) =>
        Figure(
            name,
            $"{Time(ours)}; {other} {Time(theirs)}; {ours / theirs:N2} times the cost{(atMost is null ? "" : Verdict(ours / theirs <= atMost, $"at most {atMost}"))}"
        );

    public static void Figure(string name, string value) => Console.WriteLine($"{name}: {value}");

    public static string Verdict(bool isMet, string target) => $" (target {target}: {(isMet ? "met" : "MISSED")})";

    public static string Time(double microseconds) =>
        microseconds switch
        {
            < 100 => $"{microseconds:0.0#} us",
            < 1e3 => $"{microseconds:N0} us",
            < 1e6 => $"{microseconds / 1e3:N2} ms",
            _ => $"{microseconds / 1e6:N2} s",
        };
}
