using TrustTools.Graphs;

namespace TrustTools.Biscuit.Graphs;

/// <summary>Draws a token's chain of blocks. Nothing from which the token could be rebuilt is shown.</summary>
internal static class TokenGraph
{
    private const int KeyTextShown = 32;

    public static Graph Draw(BiscuitToken token)
    {
        var graph = new Graph();
        var previous = graph.Add(
            Shape.Party,
            token.Verified ? Mark.Plain : Mark.Dashed,
            token.RootKeyId is { } id ? $"root key {id}" : "root key",
            token.Verified ? null : "not verified"
        );
        foreach (var block in token.Blocks)
        {
            var node = graph.Add(
                Shape.Statement,
                Mark.Plain,
                [
                    block.Index == 0 ? "block 0 (authority)" : $"block {block.Index}",
                    .. block.Source.Split('\n', StringSplitOptions.RemoveEmptyEntries),
                ]
            );
            graph.Connect(previous, node, previous.Mark, block.Index == 0 ? "signs" : null);
            if (block.ExternalKey is { } key)
            {
                graph.Connect(
                    graph.Once(key, () =>
                        graph.Add(Shape.Party, Mark.Plain, "third party", Text.Display.Shorten(key.Text, KeyTextShown))
                    ),
                    node,
                    Mark.Plain,
                    "signs"
                );
            }

            previous = node;
        }

        graph.Connect(
            previous,
            graph.Add(Shape.Gate, Mark.Plain, token.Sealed ? "sealed" : "open to more blocks"),
            Mark.Plain
        );
        return graph;
    }
}
