#nullable enable
using TrustTools.Policy;
using TrustTools.Policy.Access;
using TrustTools.Policy.Evaluation;
using TrustTools.Policy.Graphs;
using TrustTools.Policy.Model;
using TrustTools.Policy.Search;
using TrustTools.Policy.Syntax;
using TrustTools.Text;

namespace TrustTools.Fuzz;

internal static class PolicyReaders
{
    public const string Wiki = """
        initially cont(S_dev, S_staff) && elt(s"Ann Lee", S_dev) && elt(s_new, S_cleared); /* note */
        initially holds(S_staff, A_all, O_wiki) && elt(a_read, A_all) && elt(o_page, O_wiki) && !holds(s_new, a_read, o_key);
        trans hire(vS) causes elt(vS, S_staff) if elt(vS, S_cleared);
        trans suspend(vS, vO) causes !holds(vS, a_read, vO) if true;
        is holds(s_new, a_read, o_page) after hire(s_new), suspend(s_new, o_key);
        """;

    public static Reader[] All() =>
        [
            Reader.OfParts(
                "query",
                2,
                parts => Answer(parts[0], parts[1]),
                () =>
                    [
                        .. Samples
                            .Cases("policy")
                            .Select(sample => new[] { sample.Text("policy"), sample.Text("query") }),
                        [Wiki, "!elt(s_new, S_dev)"],
                    ]
            ),
            Reader.OfParts(
                "sequence",
                2,
                parts => ListRights(parts[0], parts[1]),
                () =>
                    [
                        [Wiki, "hire(s_new), suspend(s\"Ann Lee\", o_page)"],
                    ]
            ),
            Reader.OfParts(
                "goal",
                2,
                parts => Search(parts[0], parts[1]),
                () =>
                    [
                        [Wiki, "holds(s_new, a_read, o_page) && !holds(s_new, a_read, o_x)"],
                    ]
            ),
        ];

    private static PolicyModel Model(string text) => new([new SourceText(text)], Expect.Budget());

    private static void Answer(string policy, string queries)
    {
        var model = Expect.Viewable(Model(policy));
        Expect.Stable(model.ToString(), text =>
            new PolicyModel([new SourceText(text)], Run.Budget(default)).ToString()
        );
        Expect.Drawable(GroupGraph.Draw(model));
        var entities = new EntityTable(model.Entities);
        foreach (
            var query in model
                .Queries.Concat(new PolicyParser(new SourceText(queries), entities).ParseQueries())
                .Take(4)
        )
        {
            Expect.Drawable(
                GroupGraph.Draw(Expect.Viewable(PolicyDecision.Reach(model, entities, query, Expect.Budget())))
            );
        }
    }

    private static void ListRights(string policy, string sequence)
    {
        var everything = new EntityFilter([], _ => true, IncludesGroups: true);
        var listing = new AccessListing(
            Run.After(Model(policy), sequence, Expect.Budget()),
            [everything, everything, everything],
            Expect.Budget()
        );
        Expect.Viewable(listing.Subjects.SelectMany(subject => listing.RightsOf(subject, includeDenied: true)));
    }

    private static void Search(string policy, string goal)
    {
        var model = Model(policy);
        if (
            Expect
                .Viewable(
                    new SafetyAnalysis(model, goal, new SearchLimits(MaxDepth: 3, MaxSteps: Expect.MaxSteps)).Search(
                        (_, _) => { }
                    )
                )
                .Query is
            { } replay
        )
        {
            var entities = new EntityTable(model.Entities);
            Expect.Stable(replay, text =>
                PolicyDecision
                    .Reach(
                        model,
                        entities,
                        new PolicyParser(new SourceText(text), entities).ParseQueries()[0],
                        Run.Budget(default)
                    )
                    .Allowed
                    ? text
                    : "a query that is not true"
            );
        }
    }
}
