using TrustTools.Biscuit.Evaluation;
using TrustTools.Biscuit.Explanations;
using TrustTools.Biscuit.Syntax;
using TrustTools.Graphs;
using TrustTools.Text;

namespace TrustTools.Biscuit.Graphs;

/// <summary>Draws the checks or the policy that decided, down to the stated facts.</summary>
internal sealed class VerdictGraph
{
    private readonly Graph _graph;
    private readonly Node _root;
    private readonly Queue<(Fact Fact, Node Node)> _underived = [];

    private VerdictGraph(BiscuitDecision decision) => (_graph, _root) = Graph.Of(decision);

    public static Graph Draw(BiscuitDecision decision)
    {
        var drawing = new VerdictGraph(decision);
        if (decision.Verdict is { } verdict)
        {
            drawing.AddTrials(verdict, new VerdictExplainer(decision.World, verdict));
            drawing.AddDerivations();
        }

        return drawing._graph;
    }

    private void AddTrials(Verdict verdict, VerdictExplainer explainer)
    {
        var failed = verdict.FailedChecks.ToArray();
        foreach (var check in failed)
        {
            // The verdict already gives the reason for the first.
            var node = AddStatement(
                _root,
                check.Statement,
                "failed check",
                Mark.Deciding,
                ReferenceEquals(check, failed[0]) ? null : explainer.ExplainCheck(check)
            );
            AddFacts(
                node,
                check.Witness?.Facts ?? check.Results.SelectMany(result => result.Failing?.Facts ?? []),
                check.Matched ? "matched" : "tried"
            );
        }

        if (failed.Length > 0)
        {
            return;
        }

        foreach (var policy in verdict.Policies)
        {
            var node = AddStatement(
                _root,
                policy.Statement,
                policy.Matched ? "matched policy" : "unmatched policy",
                policy.Matched ? Mark.Deciding : Mark.Dashed
            );
            AddFacts(node, policy.Witness?.Facts ?? [], "matched");
        }
    }

    private void AddDerivations()
    {
        while (_underived.TryDequeue(out var next))
        {
            if (next.Fact.Rule is { } rule)
            {
                AddFacts(AddStatement(next.Node, rule, "derived by a rule", Mark.Deciding), next.Fact.Premises, "from");
            }
        }
    }

    private Node AddStatement(Node parent, CompiledStatement statement, string role, Mark mark, string? remark = null)
    {
        var place = statement.Source.Span is { Source.Path: { } path } span
            ? SourceText.Place(Path.GetFileName(path), span.Line)
            : null;
        var node = _graph.Add(
            Shape.Statement,
            mark,
            $"{role} in {Origins.NameOf(statement.Block)}",
            statement.Text,
            place,
            remark
        );
        _graph.Connect(parent, node, mark);
        return node;
    }

    private void AddFacts(Node parent, IEnumerable<Fact> facts, string label)
    {
        foreach (var fact in facts.Distinct())
        {
            _graph.Connect(parent, _graph.Once(fact, () => AddFact(fact)), Mark.Deciding, label);
        }
    }

    private Node AddFact(Fact fact)
    {
        var node = _graph.Add(
            Shape.Party,
            Mark.Deciding,
            DatalogPrinter.Print(fact.ToPredicate()),
            fact.Rule is null ? $"stated by {fact.Origins}" : null
        );
        _underived.Enqueue((fact, node));
        return node;
    }
}
