using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using TrustTools.Biscuit;
using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Evaluation;
using TrustTools.Biscuit.Syntax;
using TrustTools.Biscuit.Tokens;
using TrustTools.Text;

namespace TrustTools.Benchmarks;

/// <summary>From token text to decision, beside biscuit-wasm doing the same when it is installed.</summary>
internal static class BiscuitBenchmarks
{
    public const string SmallAuthorizer = """resource("db"); operation("read"); allow if resource($r), operation($o), right($r, $o);""";

    public static readonly TrustPrivateKey Root = TrustPrivateKey.Generate(TrustKeyAlgorithm.Ed25519);

    private static readonly string ThreeBlockToken = MintThreeBlocks();

    public static string MintThreeBlocks() => BiscuitToken.Mint(Root, Parse("""user("u7"); right("db", "read");"""))
        .Append(Parse("""check if operation("read");""")).Append(Parse("""check if resource($r), $r.starts_with("d");""")).ToString();

    public static void Run()
    {
        Compare("three blocks, small authorizer", SmallAuthorizer);
        Compare("three-way join over 600 facts", JoinAuthorizer(200));
        Compare("three-way join over 10,002 facts", JoinAuthorizer(3334), withReference: false);
    }

    public static DatalogBlock Parse(string datalog) => DatalogParser.ParseAuthorizer([new SourceText(datalog)]);

    public static BiscuitVerifier Verifier(PreparedAuthorizer authorizer) => new(new RootKeys([Root.PublicKey]), new RequestContext(authorizer));

    private static void Authorize(BiscuitVerifier verifier) => Measure.Require(verifier.Authorize(() => SignatureChain.Parse(ThreeBlockToken)).Allowed);

    private static string JoinAuthorizer(int rows) =>
        string.Concat(Enumerable.Range(0, rows).Select(i => $"""member("u{i}", {i}); grant({i}, "r{i}"); kind("r{i}", "db");"""))
        + """resource("db"); operation("read"); can($u, $k) <- member($u, $g), grant($g, $r), kind($r, $k); allow if user($u), resource($k), can($u, $k);""";

    private static void Compare(string name, string authorizer, bool withReference = true)
    {
        var prepared = Verifier(PreparedAuthorizer.ForManyRequests(Parse(authorizer)));
        var times = Measure.Microseconds(() => Authorize(Verifier(new PreparedAuthorizer(Parse(authorizer)))), () => Authorize(prepared));
        var reference = withReference && MeasureReference(authorizer) is { } time ? $"; biscuit-wasm {time:N0} us, {time / times[0]:N1} times ours from text" : "";
        Console.WriteLine($"{name}: from text {times[0]:N0} us, prepared {times[1]:N0} us{reference}");
    }

    private static double? MeasureReference(string authorizer)
    {
        try
        {
            using var node = Process.Start(new ProcessStartInfo("node", ["--experimental-wasm-modules", "--no-warnings", "tests/Interop/benchmark.mjs"])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
            node.StandardInput.Write(JsonSerializer.Serialize(new { token = ThreeBlockToken, key = HexText.Encode(Root.PublicKey.Bytes), authorizer }));
            node.StandardInput.Close();
            return double.TryParse(node.StandardOutput.ReadToEnd().Trim().Split('\n')[^1], CultureInfo.InvariantCulture, out var microseconds) ? microseconds : null;
        }
        catch (Win32Exception)
        {
            return null;
        }
    }
}
