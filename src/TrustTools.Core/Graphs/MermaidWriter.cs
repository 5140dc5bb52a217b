using System.Text.RegularExpressions;

namespace TrustTools.Graphs;

/// <summary>Writes a Mermaid flowchart.</summary>
internal static partial class MermaidWriter
{
    // Labels are wrapped already, and Mermaid's own narrow wrapping would break each line again.
    private const string Settings = "---\nconfig:\n  flowchart:\n    wrappingWidth: 600\n---";

    public static string Write(Graph graph) =>
        string.Join(
            '\n',
            (string[])
                [
                    Settings,
                    $"flowchart {(graph.IsSideways ? "LR" : "TB")}",
                    .. graph.Nodes.Select(node => $"    {node.Id}{Enclose(node, Quote(node.Lines))}"),
                    .. graph.Arrows.Select(Draw),
                    .. Style(
                        graph,
                        Mark.Deciding,
                        "deciding",
                        "stroke-width:3px,stroke:#0b5cad,fill:#dcecfb,color:#000"
                    ),
                    .. Style(graph, Mark.Dashed, "dashed", "stroke-dasharray:6 4,stroke:#888,fill:none"),
                ]
        );

    private static string Draw(Arrow arrow)
    {
        var label = arrow.Lines.Length == 0 ? "" : $"|{Quote(arrow.Lines)}|";
        return $"    {arrow.From.Id} {Line(arrow.Mark)}{label} {arrow.To.Id}";
    }

    private static string Enclose(Node node, string label) =>
        node.Shape switch
        {
            // A tall label would spill over fully round ends.
            Shape.Party => node.Lines.Length > 2 ? $"({label})" : $"([{label}])",
            Shape.Gate => "{{" + label + "}}",
            Shape.Verdict => $"[[{label}]]",
            _ => $"[{label}]",
        };

    private static string Line(Mark mark) =>
        mark switch
        {
            Mark.Deciding => "==>",
            Mark.Dashed => "-.->",
            _ => "-->",
        };

    private static string[] Style(Graph graph, Mark mark, string name, string style) =>
        string.Join(',', graph.Nodes.Where(node => node.Mark == mark).Select(node => node.Id)) is { Length: > 0 } ids
            ? [$"    classDef {name} {style}", $"    class {ids} {name}"]
            : [];

    // Mermaid refuses an empty label.
    private static string Quote(string[] lines)
    {
        var encoded = lines.Select(line => Unsafe().Replace(line, Encode));
        return lines.Length == 0 ? "\"#160;\"" : $"\"{string.Join("<br>", encoded)}\"";
    }

    // Mermaid uses pairs that begin with these two characters as stand-ins for "&" and ";". An invisible joiner parts
    // such a pair.
    private static string Encode(Match match) =>
        $"#{char.ConvertToUtf32(match.Value, 0)};" + (match.Value is "\uFB02" or "\u00B6" ? "#8288;" : "");

    // A label passes through Mermaid's directives, Markdown, icons, mathematics and HTML, so all but what is known to
    // be inert becomes a character code. Even in quotes, "direction LR" is taken for a statement.
    [GeneratedRegex(
        @"[\uD800-\uDBFF].|(?<=direction) |(?<=^[0-9]+)\)|(?!(?<=[A-Za-z0-9])[-_][A-Za-z0-9]|: )[^A-Za-z0-9 ,=()/']"
    )]
    private static partial Regex Unsafe();
}
