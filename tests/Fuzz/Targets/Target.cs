#nullable enable
using System.Collections.Concurrent;

namespace TrustTools.Fuzz;

/// <summary>Readers that share code and are fuzzed together. The first byte of a fuzzer's input picks one.</summary>
internal sealed record Target(string Name, Func<Reader[]> CreateReaders)
{
    /// <summary>Set in the first byte when the rest is a script of changes to a seed, and not the input itself.</summary>
    public const byte Scripted = 0x80;

    public static readonly Target[] All =
    [
        new("datalog", DatalogReaders.Text),
        new("token", BiscuitReaders.Tokens),
        new("snapshot", BiscuitReaders.Snapshots),
        new("keynote", KeyNoteReaders.All),
        new("qcm", QcmReaders.Text),
        new("qcm-messages", QcmMessageReaders.All),
        new("policy", PolicyReaders.All),
        new("keys", KeyReaders.All),
        new("source", SourceReaders.All),
        new("revocation", RevocationReaders.All),
        new("rust-regex", PatternReaders.Rust),
        new("posix-regex", PatternReaders.Posix),
        new("data", DataReaders.Files),
        new("audit", DataReaders.Audit),
    ];

    private readonly ConcurrentDictionary<string, byte[][]> _seeds = [];

    public Reader[] Readers => field ??= CreateReaders();

    public static Target Named(string name) => All.Single(target => target.Name == name);

    public (Reader Reader, byte[] Input) Select(byte[] input)
    {
        var (first, rest) = (input.FirstOrDefault(), input.Skip(1).ToArray());
        var reader = Readers[first % Scripted % Readers.Length];
        return (reader, first < Scripted ? rest : Mutator.Follow(Seeds(reader), rest));
    }

    /// <summary>The reader's own seeds, and the files kept for it, among them every input that once failed.</summary>
    public byte[][] Seeds(Reader reader) =>
        _seeds.GetOrAdd(reader.Name, name => [.. reader.Seeds(), .. Samples.Files($"tests/Data/fuzz/{Name}/{name}")]);
}
