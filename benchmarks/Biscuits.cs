using TrustTools.Biscuit;
using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Evaluation;
using TrustTools.Biscuit.Syntax;
using TrustTools.Biscuit.Tokens;
using TrustTools.Text;

namespace TrustTools.Benchmarks;

/// <summary>The tokens and requests that the suites share.</summary>
internal static class Biscuits
{
    public const string Request =
        """resource("db"); operation("read"); client("web"); time(2030-01-01T00:00:00Z); allow if resource($r), operation($o), right($r, $o);""";

    public static readonly TrustPrivateKey Root = TrustPrivateKey.Generate(TrustKeyAlgorithm.Ed25519);

    /// <summary>Three facts and an expiry check, for a thousand users.</summary>
    public static readonly string[] Authorities =
    [
        .. Enumerable.Range(0, 1000).Select(user => Authority($"\"u{user}\"")),
    ];

    public static string Authority(string user) =>
        $"""user({user}); right("db", "read"); right("db", "write"); check if time($t), $t <= 2031-01-01T00:00:00Z;""";

    public static BiscuitToken Mint(TrustPrivateKey root, string datalog) =>
        BiscuitToken.Mint(root, DatalogParser.ParseBlock([new SourceText(datalog)]));

    public static string[] ThreeBlocks(TrustPrivateKey root) =>
        Array.ConvertAll(Authorities, authority =>
            Mint(root, authority)
                .Append(Parse("""check if operation("read");"""))
                .Append(Parse("""check if resource($r), $r.starts_with("d");"""))
                .ToString()
        );

    public static DatalogBlock Parse(string datalog) => DatalogParser.ParseAuthorizer([new SourceText(datalog)]);

    public static BiscuitVerifier Verifier(TrustPrivateKey root, PreparedAuthorizer authorizer) =>
        new(new RootKeys([root.PublicKey]), new RequestContext(authorizer));

    public static void RequireAllowed(BiscuitVerifier verifier, string token) =>
        Measure.Require(verifier.Authorize(() => SignatureChain.Parse(token)).Allowed);

    /// <summary>Parses the authorizer anew for each token, as biscuit-wasm must.</summary>
    public static Action FromText(TrustPrivateKey root, string[] tokens, string authorizer) =>
        Measure.Cycle(tokens, token =>
            RequireAllowed(Verifier(root, new PreparedAuthorizer(Parse(authorizer))), token)
        );

    public static object ForWasm(TrustPrivateKey root, string[] tokens, string authorizer) =>
        new
        {
            job = "authorize",
            key = root.PublicKey.Text,
            inputs = tokens,
            authorizer,
        };
}
