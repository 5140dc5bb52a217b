using System.Diagnostics;

namespace TrustTools.Benchmarks;

/// <summary>New processes of the PowerShell that runs the build, which find the built module.</summary>
internal static class Pwsh
{
    public static ProcessStartInfo With(params string[] arguments) =>
        Environment.GetEnvironmentVariable("TRUSTTOOLS_BENCH_PWSH")?.Split('\n') is [var program, .. var options]
            ? new ProcessStartInfo(program, [.. options, .. arguments])
            : throw new InvalidOperationException("This suite runs through 'build.ps1 Bench'.");

    public static void RunScript(string name)
    {
        using var process = Process.Start(With("-File", $"benchmarks/{name}"))!;
        process.WaitForExit();
        Measure.Require(process.ExitCode == 0);
    }

    public static string Evaluate(string command, string cacheFolder)
    {
        var start = With("-Command", command);
        start.RedirectStandardOutput = true;
        start.Environment["XDG_CACHE_HOME"] = cacheFolder;
        using var process = Process.Start(start)!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return output.Trim();
    }
}
