namespace TrustTools.Graphs;

/// <summary>Writes Graphviz's language.</summary>
internal static class DotWriter
{
    public static string Write(Graph graph) =>
        string.Join(
            '\n',
            (string[])
                [
                    "digraph trust {",
                    $"    rankdir={(graph.IsSideways ? "LR" : "TB")};",
                    "    node [fontname=\"Helvetica\", fontsize=11, margin=\"0.18,0.08\"];",
                    "    edge [fontname=\"Helvetica\", fontsize=10];",
                    .. graph.Nodes.Select(node => $"    {node.Id} [label=\"{Escape(node.Lines)}\", {Look(node)}];"),
                    .. graph.Arrows.Select(arrow =>
                        $"    {arrow.From.Id} -> {arrow.To.Id} "
                        + $"[label=\"{Escape([.. arrow.Lines.Select(line => $"  {line} ")])}\"{Look(arrow)}];"
                    ),
                    "}",
                ]
        );

    private static string Look(Node node)
    {
        var shape = node.Shape switch
        {
            Shape.Gate => "shape=hexagon, margin=0.04",
            Shape.Verdict => "shape=box, peripheries=2",
            _ => "shape=box",
        };
        var corners = node.Shape == Shape.Party ? "rounded" : "solid";
        return node.Mark switch
        {
            Mark.Deciding =>
                $"{shape}, style=\"{corners},filled\", penwidth=2.5, color=\"#0b5cad\", fillcolor=\"#dcecfb\"",
            Mark.Dashed => $"{shape}, style=\"{corners},dashed\"",
            _ => $"{shape}, style=\"{corners}\"",
        };
    }

    private static string Look(Arrow arrow) =>
        arrow.Mark switch
        {
            Mark.Deciding => ", penwidth=3, color=\"#0b5cad\"",
            Mark.Dashed => ", style=dashed",
            _ => "",
        };

    // Graphviz reads HTML entities even in a quoted label.
    private static string Escape(string[] lines) =>
        string.Join(
            "\\n",
            lines.Select(line => line.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("&", "&amp;"))
        );
}
