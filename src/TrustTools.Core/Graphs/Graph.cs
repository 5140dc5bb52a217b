using TrustTools.Decisions;
using TrustTools.Text;

namespace TrustTools.Graphs;

internal enum Shape
{
    Statement,
    Party,
    Gate,
    Verdict,
}

internal enum Mark
{
    Plain,
    Deciding,
    Dashed,
}

internal sealed record Node(string Id, Shape Shape, string[] Lines, Mark Mark);

internal sealed record Arrow(Node From, Node To, string[] Lines, Mark Mark);

/// <summary>
/// A picture in no particular format. Nodes are numbered in the order of arrival, so no user's text is ever an id.
/// </summary>
internal sealed class Graph(bool isSideways = false)
{
    public const int MaxNodes = 2_000;
    public const int MaxArrows = 10_000;

    private readonly List<Node> _nodes = [];
    private readonly List<Arrow> _arrows = [];
    private readonly Dictionary<object, Node> _nodesByKey = [];

    public bool IsSideways { get; } = isSideways;

    public IReadOnlyList<Node> Nodes => _nodes;

    public IReadOnlyList<Arrow> Arrows => _arrows;

    /// <summary>A graph that so far holds a decision's outcome and reason.</summary>
    public static (Graph Graph, Node Verdict) Of(Decision decision)
    {
        var graph = new Graph();
        return (
            graph,
            graph.Add(
                Shape.Verdict,
                Mark.Deciding,
                decision.Outcome.ToString(),
                decision.Allowed ? null : decision.Reason
            )
        );
    }

    /// <param name="paragraphs">Null ones are left out.</param>
    public Node Add(Shape shape, Mark mark, params string?[] paragraphs)
    {
        RequireRoom(_nodes.Count, MaxNodes, "nodes");
        _nodes.Add(new Node($"n{_nodes.Count}", shape, Label.Lay(paragraphs), mark));
        return _nodes[^1];
    }

    /// <summary>The one node that stands for a key, added when it is first asked for.</summary>
    public Node Once(object key, Func<Node> add) =>
        _nodesByKey.TryGetValue(key, out var node) ? node : _nodesByKey[key] = add();

    public void Connect(Node from, Node to, Mark mark, string? label = null)
    {
        RequireRoom(_arrows.Count, MaxArrows, "arrows");
        _arrows.Add(new Arrow(from, to, Label.Lay([label]), mark));
    }

    private static void RequireRoom(int count, int limit, string what)
    {
        if (count >= limit)
        {
            throw new TrustException(
                "GraphTooLarge",
                FailureKind.InvalidData,
                $"The graph has more than {Display.Number(limit)} {what}, which is too many to draw. "
                    + "Draw a part of the policy."
            );
        }
    }
}
