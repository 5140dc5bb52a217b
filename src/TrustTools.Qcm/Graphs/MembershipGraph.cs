using TrustTools.Graphs;
using TrustTools.Text;

namespace TrustTools.Qcm.Graphs;

/// <summary>
/// Draws a value, the set it was sought in, the keys whose word was taken, and what could not be had.
/// </summary>
internal static class MembershipGraph
{
    public static Graph Draw(QcmDecision decision)
    {
        var (graph, verdict) = Graph.Of(decision);
        if (decision.Result is not { } result)
        {
            return graph;
        }

        var evidence = result.Evidence;
        var printer = evidence.Printer;
        var value = graph.Add(Shape.Party, Mark.Deciding, printer.Print(decision.Sought));
        var set = graph.Add(
            Shape.Statement,
            Mark.Deciding,
            decision.Set.Body.Span.Text,
            evidence.ValidUntil is { } until ? $"known until {Display.Time(until)}" : null
        );
        graph.Connect(verdict, value, Mark.Deciding);
        var absence = evidence.IsInexact ? "is not shown to be in" : "is not in";
        graph.Connect(value, set, Mark.Deciding, decision.Allowed ? "is in" : absence);
        var reliance = decision.Allowed || result.Missing.Length == 0 ? Mark.Deciding : Mark.Plain;
        foreach (var signer in evidence.ReliedOn.Select(printer.Print).Order(StringComparer.Ordinal))
        {
            graph.Connect(set, graph.Add(Shape.Party, reliance, $"key {signer}"), reliance, "on the word of");
        }

        foreach (var missing in result.Missing.Order(StringComparer.Ordinal))
        {
            graph.Connect(set, graph.Add(Shape.Statement, Mark.Dashed, missing), Mark.Dashed, "lacks");
        }

        return graph;
    }
}
