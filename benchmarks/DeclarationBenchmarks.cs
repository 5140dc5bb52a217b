using TrustTools.Biscuit;
using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Declarations;
using TrustTools.Biscuit.Evaluation;
using TrustTools.Biscuit.Tokens;

namespace TrustTools.Benchmarks;

/// <summary>One verification under a policy with a declaration, against the same policy without it.</summary>
internal static class DeclarationBenchmarks
{
    private const double Target = 1.05;
    private const string Policy = "allow if resource($r), operation($o), right($r, $o);";
    private const string DeclaredPolicy = $"""
        // trusttools: request resource(string), operation("read" | "write"), client(string), port(integer)?
        // trusttools: token user(string), right(string, string)*
        {Policy}
        """;

    private static readonly RootKeys RootKeys = new([Biscuits.Root.PublicKey]);

    private static readonly Predicate[] Facts = Biscuits
        .Parse("""resource("db"); operation("read"); client("web"); port("443");""")
        .Facts;

    public static void Run()
    {
        Compare("Three blocks", Biscuits.ThreeBlocks(Biscuits.Root));
        Compare(
            "One block",
            Array.ConvertAll(Biscuits.Authorities, datalog => Biscuits.Mint(Biscuits.Root, datalog).ToString())
        );
    }

    private static void Compare(string workload, string[] tokens)
    {
        var plain = PreparedAuthorizer.ForManyRequests(Biscuits.Parse(Policy));
        var declared = PreparedAuthorizer.ForManyRequests(Biscuits.Parse(DeclaredPolicy));
        var times = Measure.TakeTurns([
            VerifyEach(tokens, () => plain),
            VerifyEach(tokens, () => declared),
            VerifyEach(tokens, () => new PreparedAuthorizer(Biscuits.Parse(Policy))),
            VerifyEach(tokens, () => new PreparedAuthorizer(Biscuits.Parse(DeclaredPolicy))),
        ]);
        Report.Ratio($"{workload}, prepared and declared", times[1], "undeclared", times[0], Target);
        Report.Ratio($"{workload}, parsing the declaration too", times[3], "undeclared", times[2], Target);
    }

    // The request is converted and counted anew for each token, as when each call has its own.
    private static Func<double> VerifyEach(string[] tokens, Func<PreparedAuthorizer> getAuthorizer) =>
        Measure.Sampler(Measure.Cycle(tokens, token =>
            {
                var authorizer = getAuthorizer();
                var request = authorizer.Declared is { } declared
                    ? DeclaredRequest.Read(declared, Facts, RequestPurpose.Decision)
                    : null;
                var context = new RequestContext(authorizer)
                {
                    Facts = request?.Facts ?? Facts,
                    Declared = request,
                    Time = new DateTimeOffset(2030, 1, 1, 0, 0, 0, TimeSpan.Zero),
                };
                Biscuits.RequireAllowed(new BiscuitVerifier(RootKeys, context), token);
            }));
}
