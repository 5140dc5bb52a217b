#nullable enable
using System.Text;
using System.Text.Json.Nodes;

namespace TrustTools.Fuzz;

/// <summary>Fixed keys, a fixed time and the repository's own test data.</summary>
internal static class Samples
{
    public static readonly DateTimeOffset Now = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);
    public static readonly DateTimeOffset Later = Now.AddYears(100);
    public static readonly TrustPrivateKey Key = KeyFrom(TrustKeyAlgorithm.Ed25519, 1);
    public static readonly TrustPrivateKey OtherKey = KeyFrom(TrustKeyAlgorithm.Ed25519, 2);
    public static readonly TrustPrivateKey P256Key = KeyFrom(TrustKeyAlgorithm.P256, 3);

    private static readonly Lazy<string> Repository = new(() =>
        Environment.GetEnvironmentVariable("TRUSTTOOLS_REPOSITORY") ?? FindRepository(AppContext.BaseDirectory)
    );
    private static readonly Lazy<string> Scratch = new(() =>
    {
        var folder = Directory.CreateTempSubdirectory("trusttools-fuzz-");
        AppDomain.CurrentDomain.ProcessExit += (_, _) => folder.Delete(recursive: true);
        return folder.FullName;
    });

    public static IEnumerable<byte[]> Files(string folder, string pattern = "*") =>
        Path.Combine(Repository.Value, folder) is var path && Directory.Exists(path)
            ? Directory
                .GetFiles(path, pattern, SearchOption.AllDirectories)
                .Order(StringComparer.Ordinal)
                .Select(File.ReadAllBytes)
            : [];

    public static IEnumerable<string> Texts(string folder, string pattern) =>
        Files(folder, pattern).Select(Encoding.UTF8.GetString);

    public static IEnumerable<JsonNode> Cases(string system) =>
        JsonNode.Parse(Texts($"tests/Data/{system}", "cases.json").Single())!.AsArray().OfType<JsonNode>();

    public static string Text(this JsonNode node, string name) => node[name]?.ToString() ?? "";

    public static string[] List(this JsonNode node, string name) =>
        [.. (node[name] as JsonArray ?? []).Select(item => $"{item}")];

    public static string Folder(string name) => Directory.CreateDirectory(Path.Combine(Scratch.Value, name)).FullName;

    /// <summary>For the readers that take only a path.</summary>
    public static string Write(string folder, string name, byte[] content)
    {
        // Some file systems flush a file that is overwritten.
        var path = Path.Combine(folder, name);
        File.Delete(path);
        File.WriteAllBytes(path, content);
        return path;
    }

    private static TrustPrivateKey KeyFrom(TrustKeyAlgorithm algorithm, byte fill) =>
        TrustPrivateKey.FromSecret(algorithm, [.. Enumerable.Repeat(fill, 32)]);

    private static string FindRepository(string folder) =>
        File.Exists(Path.Combine(folder, "TrustTools.sln"))
            ? folder
            : FindRepository(
                Path.GetDirectoryName(folder)
                    ?? throw new DirectoryNotFoundException("Set TRUSTTOOLS_REPOSITORY to the top of the repository.")
            );
}
