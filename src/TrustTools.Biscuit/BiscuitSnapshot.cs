using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Evaluation;
using TrustTools.Biscuit.Syntax;
using TrustTools.Biscuit.Wire;
using TrustTools.Text;

namespace TrustTools.Biscuit;

/// <summary>A saved evaluation, or an authorizer alone. It has no signatures and proves nothing.</summary>
public sealed class BiscuitSnapshot
{
    internal BiscuitSnapshot(SnapshotContent content) => Content = content;

    public BiscuitBlock[] Blocks =>
        [.. Content.Blocks.Select((block, index) => new BiscuitBlock(index, block, BlockVersion.ToWrite(block), null))];

    /// <summary>The authorizer's Datalog, the request's facts included.</summary>
    public string Authorizer => DatalogPrinter.Print(Content.Authorizer);

    /// <summary>The facts as recorded.</summary>
    public BiscuitFact[] Facts => [.. Content.Facts];

    public long Iterations => Content.Iterations;

    /// <summary>Zero when it was saved before any evaluation.</summary>
    public TimeSpan Elapsed => Content.Elapsed;

    public long MaxFacts => Content.Limits.MaxFacts;

    public long MaxIterations => Content.Limits.MaxIterations;

    public TimeSpan Timeout => Content.Limits.Timeout;

    internal SnapshotContent Content { get; }

    public override string ToString() => Base64Text.EncodeUrlSafe(SnapshotCodec.Write(Content));

    internal static BiscuitSnapshot Of(BiscuitDecision decision)
    {
        var world = decision.World;
        var elapsed = TimeSpan.FromTicks(Math.Max(1, decision.Elapsed.Ticks));
        return new(
            new SnapshotContent(
                world.Blocks,
                world.Authorizer.Source.With(world.RequestFacts),
                decision.Facts,
                world.Settings,
                world.Iterations,
                elapsed
            )
        );
    }

    internal static BiscuitSnapshot Of(DatalogBlock authorizer) =>
        new(new SnapshotContent([], authorizer, [], EvaluationSettings.Default, 0, TimeSpan.Zero));

    /// <summary>A fresh world from the saved statements. Recorded facts are derived again, not believed.</summary>
    internal World Restore(EvaluationSettings settings) =>
        new(Content.Blocks, new PreparedAuthorizer(Content.Authorizer), [], settings);
}
