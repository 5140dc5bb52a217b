using TrustTools.Graphs;
using TrustTools.KeyNote.Evaluation;
using TrustTools.KeyNote.Model;
using TrustTools.Text;

namespace TrustTools.KeyNote.Graphs;

/// <summary>Draws delegation: from each authorizer through its assertion and thresholds to the licensees.</summary>
internal sealed class AssertionGraph(Graph graph, Principal[] requesters, KeyNoteProofStep[] proof)
{
    private const int FingerprintLengthShown = 12;

    private readonly Dictionary<Link, KeyNoteProofStep> _steps = proof.ToDictionary(step => step.Link);
    private readonly HashSet<Principal> _deciding =
    [
        .. proof.SelectMany(step => step.Principals.Append(step.Link.Authorizer)),
    ];

    public static Graph Draw(IEnumerable<Assertion> assertions)
    {
        var graph = new Graph();
        var drawing = new AssertionGraph(graph, [], []);
        foreach (var assertion in assertions)
        {
            drawing.Add(
                assertion,
                null,
                assertion.Signature is null ? "unsigned assertion" : "assertion, signature not checked"
            );
        }

        return graph;
    }

    public static Graph Draw(KeyNoteSession session)
    {
        var graph = new Graph();
        var drawing = new AssertionGraph(graph, [], []);
        drawing.AddSets([session.Assertions], new Dictionary<Link, string>());
        foreach (var (assertion, isTrusted, _) in session.Assertions.Unlinked)
        {
            drawing.Add(assertion, null, Kind(isTrusted));
        }

        return graph;
    }

    public static Graph Draw(KeyNoteDecision decision)
    {
        var (graph, verdict) = Graph.Of(decision);
        var drawing = new AssertionGraph(graph, decision.Check.Requesters, decision.Proof);
        var root = drawing.Party(Principal.Policy);
        graph.Connect(verdict, root, root.Mark, decision.ComplianceValue);
        drawing.AddSets(decision.Check.Sets, decision.Check.RevokedLinks);
        foreach (var requester in decision.Check.Requesters)
        {
            drawing.Party(requester);
        }

        return graph;
    }

    private static string Label(Principal principal) =>
        principal switch
        {
            { Key: { } key } => $"{key.Algorithm} key {key.Fingerprint[..FingerprintLengthShown]}",
            { Name: "" } => "(empty name)",
            _ => principal.Name,
        };

    private static string Kind(bool isTrusted) => isTrusted ? "policy" : "credential";

    private static string? Field(Assertion assertion, FieldName name) =>
        assertion.Content(name) is { } span ? Assertion.Quote(span) : null;

    private static bool IsMet(LicenseeNode node, Func<Licensee, bool> isUsed) =>
        node is Threshold threshold
            ? threshold.Children.Count(child => IsMet(child, isUsed)) >= threshold.Needed
            : isUsed((Licensee)node);

    private void AddSets(IReadOnlyList<AssertionSet> sets, IReadOnlyDictionary<Link, string> revoked)
    {
        foreach (var link in sets.SelectMany(set => set.Index.Links))
        {
            Add(link.Assertion, link, Kind(link.IsTrusted), revoked.GetValueOrDefault(link));
        }

        foreach (var ignored in sets.SelectMany(set => set.Ignored))
        {
            if (ignored.Assertion is { } assertion)
            {
                Add(assertion, null, Kind(ignored.IsTrusted), ignored.Reason);
            }
            else
            {
                graph.Add(
                    Shape.Statement,
                    Mark.Dashed,
                    $"{Kind(ignored.IsTrusted)} at {SourceText.Place(Path.GetFileName(ignored.Path), ignored.Line)}",
                    $"ignored: {ignored.Reason}"
                );
            }
        }
    }

    /// <param name="link">Null when the assertion has not been admitted, or depends on a query.</param>
    private void Add(Assertion assertion, Link? link, string kind, string? whyIgnored = null)
    {
        var step = link is null ? null : _steps.GetValueOrDefault(link);
        var offPath = whyIgnored is null ? Mark.Plain : Mark.Dashed;
        var used = step?.Principals.ToHashSet() ?? [];
        var authorizer = Party(link?.Authorizer ?? assertion.FixedAuthorizer, assertion.Authorizer);
        var box = graph.Add(
            Shape.Statement,
            step is null ? offPath : Mark.Deciding,
            kind
                + (
                    assertion.Span.Source.Path is { } path
                        ? $" at {SourceText.Place(Path.GetFileName(path), assertion.Line)}"
                        : ""
                ),
            Field(assertion, FieldName.Comment),
            Field(assertion, FieldName.Conditions) switch
            {
                null => null,
                "" => "empty conditions: grants nothing",
                var conditions => $"if {conditions}",
            },
            whyIgnored is null ? null : $"ignored: {whyIgnored}"
        );
        graph.Connect(authorizer, box, box.Mark);
        if (assertion.Licensees is { } licensees)
        {
            AddLicensees(box, licensees.Root, box.Mark);
        }
        else
        {
            graph.Connect(box, graph.Add(Shape.Gate, box.Mark, "anyone"), box.Mark);
        }

        // The parser limits how deeply thresholds nest.
        void AddLicensees(Node parent, LicenseeNode node, Mark mark)
        {
            switch (node)
            {
                case Licensee mention:
                    var principal = link?.Licensees[mention.Index] ?? assertion.FixedLicensees[mention.Index];
                    graph.Connect(
                        parent,
                        Party(principal, mention.Name),
                        mark,
                        principal is null ? null : (mention.Name as AttributeReference)?.Name
                    );
                    break;
                case Threshold { Needed: 1, Children: [var only] }:
                    AddLicensees(parent, only, mark);
                    break;
                case Threshold threshold:
                    var gate = graph.Add(
                        Shape.Gate,
                        mark,
                        threshold.Children.Count == 0 ? "nobody" : $"{threshold.Needed} of {threshold.Children.Count}"
                    );
                    graph.Connect(parent, gate, mark);
                    var counted = threshold
                        .Children.Where(child =>
                            mark == Mark.Deciding
                            && IsMet(child, member => used.Contains(link!.Licensees[member.Index]))
                        )
                        .Take(threshold.Needed)
                        .ToHashSet();
                    foreach (var child in threshold.Children)
                    {
                        AddLicensees(gate, child, counted.Contains(child) ? Mark.Deciding : offPath);
                    }

                    break;
            }
        }
    }

    // An attribute has one value in a request, so its mentions are one party. A computed name can depend on its
    // assertion's constants.
    private Node Party(Principal? principal, Expression name) =>
        principal is not null
            ? Party(principal)
            : graph.Once((name as AttributeReference)?.Name ?? new object(), () =>
                graph.Add(Shape.Party, Mark.Plain, Assertion.Quote(name.Span), "(named by the request)")
            );

    private Node Party(Principal principal) =>
        graph.Once(principal, () =>
            graph.Add(
                Shape.Party,
                _deciding.Contains(principal) ? Mark.Deciding : Mark.Plain,
                Label(principal),
                requesters.Contains(principal) ? "(requester)" : null
            )
        );
}
