using TrustTools.Graphs;
using TrustTools.Policy.Evaluation;
using TrustTools.Policy.Model;
using TrustTools.Text;

namespace TrustTools.Policy.Graphs;

/// <summary>Draws groups with an arrow to each member: all of a model's, or those behind an answer.</summary>
internal sealed class GroupGraph(Graph graph, EntityTable entities)
{
    private static readonly string[] Positions = ["subject", "right", "object"];

    private readonly HashSet<Atom> _drawn = [];

    public static Graph Draw(PolicyModel model)
    {
        var graph = new Graph(isSideways: true);
        var drawing = new GroupGraph(graph, model.Entities);
        foreach (var group in model.Entities.OfSort(Sort.Groups))
        {
            drawing.Entity(group, Mark.Plain);
        }

        foreach (var fact in model.Facts.All.Where(fact => fact.Atom.IsMembership))
        {
            drawing.AddMembership(fact.Literal, Mark.Plain);
        }

        if (graph.Nodes.Count == 0)
        {
            graph.Add(Shape.Statement, Mark.Dashed, "the policy has no groups");
        }

        return graph;
    }

    public static Graph Draw(PolicyDecision decision)
    {
        var (graph, last) = Graph.Of(decision);
        var drawing = new GroupGraph(graph, decision.Run.Entities);
        foreach (var step in decision.Run.Steps)
        {
            var node = graph.Add(
                Shape.Statement,
                step.Applied ? Mark.Deciding : Mark.Dashed,
                $"after step {step.Number}: {step.Call}",
                step.Applied ? null : "did not apply"
            );
            graph.Connect(last, node, Mark.Deciding);
            last = node;
        }

        // The deciding parts come first, so that what they share with the others is marked.
        foreach (var finding in decision.Findings.OrderBy(finding => finding.Answer != decision.Answer))
        {
            drawing.AddFinding(
                last,
                finding,
                decision.Run.State,
                finding.Answer == decision.Answer ? Mark.Deciding : Mark.Plain
            );
        }

        return graph;
    }

    private void AddFinding(Node parent, Finding finding, State state, Mark mark)
    {
        var question = graph.Add(
            Shape.Statement,
            mark,
            finding.Literal.Spell(entities),
            $"is {finding.Answer.ToString().ToLowerInvariant()}"
        );
        graph.Connect(parent, question, mark);
        var memberships = finding.Memberships.ToArray();
        if (finding.Source is { } source)
        {
            var place = state.Find(source.Atom)?.Span is { } span
                ? $" at {SourceText.Place(Path.GetFileName(span.Source.Path), span.Line)}"
                : "";
            var fact = graph.Add(Shape.Statement, mark, source.Spell(entities), $"stated{place}");
            graph.Connect(question, fact, mark, "because");
            foreach (
                var position in Enumerable
                    .Range(0, source.Atom.Arity)
                    .Where(position => source.Atom[position] != finding.Literal.Atom[position])
            )
            {
                graph.Connect(fact, Entity(source.Atom[position], mark), mark, Positions[position]);
            }
        }
        else if (memberships.Length > 0)
        {
            graph.Connect(question, Entity(memberships[^1].Second, mark), mark, "because");
        }

        foreach (var atom in memberships)
        {
            AddMembership(new Literal(atom, true), mark);
        }
    }

    private void AddMembership(Literal membership, Mark mark)
    {
        if (_drawn.Add(membership.Atom))
        {
            graph.Connect(
                Entity(membership.Atom.Second, mark),
                Entity(membership.Atom.First, mark),
                membership.IsPositive ? mark : Mark.Dashed,
                membership.IsPositive ? "contains" : "does not contain"
            );
        }
    }

    private Node Entity(int entity, Mark mark) =>
        graph.Once(entity, () =>
            graph.Add(entities.SortOf(entity).IsGroup() ? Shape.Statement : Shape.Party, mark, entities.Spell(entity))
        );
}
