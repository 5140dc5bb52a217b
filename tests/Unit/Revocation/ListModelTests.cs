using CsCheck;
using TrustTools.Revocation;
using TrustTools.Revocation.Lists;
using Model = System.Collections.Generic.Dictionary<
    TrustTools.Revocation.RevocationId,
    TrustTools.Revocation.RevocationEntry
>;

namespace TrustTools.Tests.RevocationLists;

public class ListModelTests
{
    // Few ids, so that issues overlap; with the extremes and close neighbours among them.
    private static readonly RevocationId[] Ids =
    [
        new(0, 0),
        new(0, 1),
        new(0, UInt128.MaxValue),
        new(1, 0),
        new(UInt128.MaxValue, UInt128.MaxValue),
        .. Enumerable.Range(0, 135).Select(i => RevocationId.Hash("test"u8, [(byte)i])),
    ];

    private static readonly Gen<RevocationEntry> Details = Gen.Select(
        Seeded.Pick(0L, 1_700_000_000L, 5_000_000_000L),
        Seeded.Pick("", "left", "clé perdue", new string('€', EntryTable.MaxReasonLength)),
        (seconds, reason) => new RevocationEntry(default, DateTimeOffset.FromUnixTimeSeconds(seconds), reason)
    );

    public static TheoryData<int> Sizes => [0, 1, 2, 3, 4, 5, 6, 7, 8, 63, 64, 65, 127, 128, 140];

    [Theory]
    [MemberData(nameof(Sizes))]
    public void TablesFindWhatTheModelHolds(int size) =>
        Models(size)
            .Check(5, model =>
            {
                var table = new EntryTable(Build(model).Bytes);
                Assert.Equal(size, table.Count);
                Assert.Equal(Ids.Select(id => model.GetValueOrDefault(id)), Ids.Select(table.Find));
            });

    [Theory]
    [MemberData(nameof(Sizes))]
    public void DeltasLeadToTheBytesOfTheLastIssue(int size) =>
        Gen.Select(Models(size), Gen.OneOf(Models(0), Models(3), Models(100)).Array[1, 4])
            .Check(10, input =>
            {
                EntryTable[] issues = [Build(input.Item1), .. input.Item2.Select(Build)];
                var deltas = issues
                    .Skip(1)
                    .Select((issue, i) => ListDelta.Read(ListDelta.Between(i, issues[i], issue).ToBytes()))
                    .ToArray();
                Assert.Equal(issues.Length - 2, deltas[^1].From);
                Assert.Equal(input.Item1.Keys.Except(input.Item2[0].Keys).Order(), deltas[0].Removed);
                Assert.Equal(
                    input.Item2[0].Values.Except(input.Item1.Values).OrderBy(entry => entry.Id),
                    deltas[0].Added.Entries
                );
                Assert.Equal(issues[^1].Bytes, ListDelta.Apply(issues[0], deltas).Bytes);
            });

    [Theory]
    [MemberData(nameof(Sizes))]
    public void ProofsSayOnlyWhatTheModelHolds(int size) =>
        Models(size)
            .Check(2, model =>
            {
                var (tree, count) = (new GapTree(Build(model)), (uint)size);
                var root = tree.Root;
                foreach (var id in Ids)
                {
                    var (position, leaf, path) = tree.Prove(id);
                    var index = (uint)position;
                    Assert.Equal(root, GapTree.RootOf(leaf, index, path, count));
                    Assert.True(GapTree.Read(leaf, index, count, id).Covers);
                    Assert.All(Ids.Where(other => GapTree.Read(leaf, index, count, other).Covers), other =>
                        Assert.Equal(model.GetValueOrDefault(other), GapTree.Read(leaf, index, count, other).Entry)
                    );
                    Assert.NotEqual(root, GapTree.RootOf(leaf, index + 1, path, count));
                    Assert.NotEqual(root, GapTree.RootOf([.. leaf, 0], index, path, count));
                    Assert.Null(GapTree.RootOf(leaf, index, [.. path, .. root], count));
                }
            });

    [Fact]
    public void EveryTruncatedDeltaIsRefused() =>
        Gen.Select(Models(2), Models(2))
            .Check(3, input =>
            {
                var bytes = ListDelta.Between(1, Build(input.Item1), Build(input.Item2)).ToBytes();
                Assert.All(Enumerable.Range(0, bytes.Length), length =>
                    Assert.Throws<TrustException>(() => ListDelta.Read(bytes[..length]).Added.Entries.ToList())
                );
            });

    private static Gen<Model> Models(int size) =>
        Gen.Select(Gen.Int.Array[Ids.Length], Details.Array[size], (order, details) =>
            Ids.Zip(order)
                .OrderBy(pair => pair.Second)
                .Zip(details, (pair, entry) => entry with { Id = pair.First })
                .ToDictionary(entry => entry.Id)
        );

    private static EntryTable Build(Model model) => EntryTable.Build(model.Values.OrderBy(entry => entry.Id));
}
