using TrustTools.Biscuit;
using TrustTools.Biscuit.Evaluation;
using TrustTools.Biscuit.Tokens;
using TrustTools.Qcm.Retrieval;
using TrustTools.Revocation;
using TrustTools.Revocation.Lists;

namespace TrustTools.Benchmarks;

/// <summary>A list of a million entries from a SQLite store, with a thousand different reasons.</summary>
internal static class RevocationBenchmarks
{
    private static readonly TrustPrivateKey Authority = TrustPrivateKey.Generate(TrustKeyAlgorithm.Ed25519);

    public static void Run()
    {
        var work = Directory.CreateTempSubdirectory("trusttools-bench-");
        try
        {
            var (small, large) = (Fill(work.FullName, 100_000), Fill(work.FullName, 1_000_000));
            var publishing = Measure.Microseconds(() => Publish(small), () => Publish(large));
            Console.WriteLine($"publishing: {publishing[0] / 1000:N0} ms and {publishing[1] / 1000:N0} ms, ratio {publishing[1] / publishing[0]:N1}");
            Console.WriteLine($"a loaded list holds {Measure.RetainedMegabytes(() => Import(large)):N0} MB");

            var list = Import(large);
            var proof = TrustRevocationProof.Create(list.Current(DateTimeOffset.UtcNow), [IdOf(-1)]).ToString();
            Measure.Require(((IRevocationSource)TrustRevocationProof.Verify(proof, [Authority.PublicKey], TimeSpan.MaxValue, null)).Find([IdOf(-1)], DateTimeOffset.UtcNow).Count == 0);
            Console.WriteLine($"a proof for one id is {proof.Length:N0} characters");

            // Different tokens, so that the search does not stay in the processor's cache.
            var tokens = Enumerable.Range(0, 500).Select(_ => BiscuitBenchmarks.MintThreeBlocks()).ToArray();
            var plain = BiscuitBenchmarks.Verifier(PreparedAuthorizer.ForManyRequests(BiscuitBenchmarks.Parse(BiscuitBenchmarks.SmallAuthorizer)));
            var times = Measure.Microseconds(Verify(plain, tokens), Verify(plain with { Revocation = list }, tokens), Verify(plain with { Revocation = large.Store }, tokens));
            Console.WriteLine($"verifying three blocks: {times[0]:N0} us; with the list {times[1]:N0} us (+{(times[1] / times[0]) - 1:P1}); with the store {times[2]:N0} us (+{(times[2] / times[0]) - 1:P0})");
        }
        finally
        {
            work.Delete(recursive: true);
        }
    }

    private static RevocationId IdOf(int number) => RevocationId.Hash("bench"u8, BitConverter.GetBytes(number));

    private static ListPublisher Fill(string folder, int count)
    {
        var store = TrustRevocationStore.AtPath(Path.Combine(folder, $"{count}.db"));
        store.Use(mayCreate: true, work: session =>
        {
            session.Add(Enumerable.Range(0, count).Select(i => new TrustRevocation(new RevocationTarget(IdOf(i), "Biscuit", $"{i:x128}"), DateTimeOffset.UtcNow, $"ticket {i % 1000}", "bench")));
            return true;
        });
        return new ListPublisher(store, Authority, Path.Combine(folder, $"{count}"));
    }

    private static void Publish(ListPublisher publisher) => publisher.Publish(DateTimeOffset.UtcNow, DateTimeOffset.UtcNow.AddHours(1));

    private static TrustRevocationList Import(ListPublisher publisher) =>
        new(new ListLoader(new ListLocation(new Peer(publisher.Folder, IsWeb: false), TimeSpan.MaxValue), [Authority.PublicKey], null), TimeSpan.MaxValue, null);

    private static Action Verify(BiscuitVerifier verifier, string[] tokens)
    {
        var next = 0;
        return () => Measure.Require(verifier.Authorize(() => SignatureChain.Parse(tokens[next++ % tokens.Length])).Allowed);
    }
}
