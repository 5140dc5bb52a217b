using TrustTools.Fuzz;

namespace TrustTools.Tests.Fuzzing;

/// <summary>The fuzzer's targets, with their seeds, every input that once failed, and a fixed series of blind mutations.</summary>
public class MutationTests
{
    private const int ChangedPerTarget = 240;
    private const int StretchedPerTarget = 8;

    public static TheoryData<string> Targets => [.. Target.All.Select(target => target.Name)];

    [Theory]
    [MemberData(nameof(Targets))]
    public void EveryInputGivesAValueOrOurOwnError(string name)
    {
        var target = Target.Named(name);
        foreach (var reader in target.Readers)
        {
            var seeds = target.Seeds(reader);
            Assert.True(
                seeds.Any(reader.Accepts),
                $"No seed gets through {reader.Name}, so its mutations would test little."
            );

            var mutator = new Mutator(seeds);
            var failures = reader.FindFailures([
                .. seeds,
                .. mutator.Changed().Take(ChangedPerTarget / target.Readers.Length),
                .. mutator
                    .Stretched(length: 20_000, parses: _ => true)
                    .Take(StretchedPerTarget / target.Readers.Length),
            ]);

            Assert.True(
                failures.Count == 0,
                string.Concat(
                    failures
                        .Take(1)
                        .Select(failure =>
                            $"{reader.Name} fails on {Convert.ToBase64String(failure.Input)}\n{failure.Error}"
                        )
                )
            );
        }
    }
}
