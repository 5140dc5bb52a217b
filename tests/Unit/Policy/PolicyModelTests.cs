using System.Collections.Immutable;
using CsCheck;
using TrustTools.Limits;
using TrustTools.Policy;
using TrustTools.Policy.Access;
using TrustTools.Policy.Evaluation;
using TrustTools.Policy.Model;
using TrustTools.Policy.Search;
using TrustTools.Policy.Syntax;
using TrustTools.Text;
using static TrustTools.Tests.Seeded;

namespace TrustTools.Tests.Policy;

public class PolicyModelTests
{
    private static readonly string[] Subjects = ["s1", "s2"];
    private static readonly string[] Groups = ["S1", "S2"];

    // Makes every name known to the engine without bearing on anything else.
    private static readonly Fact[] Declarations =
    [
        .. Subjects
            .Concat(Groups)
            .Zip(["o1", "o2", "O1", "o9"], (holder, target) => new Fact(true, "holds", holder, "a9", target)),
        new Fact(true, "holds", "s1", "a1", "o9"),
    ];

    private static readonly Gen<Fact> Ground = Facts(Pick(Subjects), Pick(Groups));
    private static readonly Gen<Fact> Lifted = Facts(Pick("s1", "vX", "vX"), Pick("S1", "S2", "vG"));

    private static readonly Gen<PlainPolicy> Policies = Gen.Select(
        Ground.Array[0, 6],
        Gen.Select(Lifted.Array[1, 2], Lifted.Array[0, 2], (effects, precondition) =>
            new Trans(effects, precondition)
        ).Array[1, 4],
        (initial, transformations) => new PlainPolicy([.. initial, .. Declarations], transformations)
    );

    [Fact]
    public void Queries_and_listings_agree_with_the_plain_model()
    {
        var seen = new HashSet<int?>();
        Gen.Select(Policies, Gen.Select(Gen.Int[0, 11], Pick(Subjects), Pick(Groups)).Array[0, 5], Ground.Array[1, 2])
            .Check(4000, generated =>
            {
                var (plain, picks, goal) = generated;
                var calls = picks
                    .Select(pick => (Index: pick.Item1 % plain.Transformations.Length, X: pick.Item2, G: pick.Item3))
                    .ToArray();
                var state = calls.Aggregate(plain.Start, (current, call) =>
                    current is null ? null : plain.Step(current, call.Index, call.X, call.G)
                );
                var query =
                    $"is {PlainPolicy.Join(goal)} {(calls.Length > 0 ? "after" : "")} {string.Join(", ", calls.Select(call => $"t{call.Index}({call.X}, {call.G})"))}";
                seen.Add(state is null ? null : goal.Min(fact => PlainPolicy.Value(state, fact)));
                if (state is null)
                {
                    Assert.Equal(
                        "InconsistentPolicy",
                        Assert.Throws<TrustException>(() => Ask(Load(plain), query)).ErrorId
                    );
                    return;
                }

                var decision = Ask(Load(plain), query);
                Assert.Equal(goal.Min(fact => PlainPolicy.Value(state, fact)), (int)decision.Answer - 1);
                Assert.NotEmpty(decision.Reason);

                var listing = new AccessListing(
                    decision.Run,
                    [.. Enumerable.Repeat(new EntityFilter([], name => name[1] != '9', false), 3)],
                    WorkBudget.Unlimited()
                );
                Assert.Equal(
                    from subject in Subjects
                    from target in new[] { "o1", "o2" }
                    where PlainPolicy.Value(state, new Fact(true, "holds", subject, "a1", target)) == 1
                    select $"{subject} a1 {target}",
                    listing
                        .Subjects.SelectMany(subject => listing.RightsOf(subject, includeDenied: false))
                        .Select(row => row.ToString())
                );
            });
        Assert.Equal(4, seen.Count);
    }

    [Theory]
    [InlineData(0, 2500)]
    [InlineData(1, 600)]
    public void The_search_agrees_with_trying_everything(int newNames, int count)
    {
        var lengths = new HashSet<int>();
        Gen.Select(Policies.Where(plain => plain.Start is not null), Ground.Array[1, 2])
            .Check(count, generated =>
            {
                var (plain, goal) = generated;
                var (shortest, isExhaustive) = TryEverything(plain, goal, newNames);
                var result = new SafetyAnalysis(
                    Load(plain),
                    PlainPolicy.Join(goal),
                    new SearchLimits(MaxDepth: 50, NewNames: newNames, MaxSteps: 2_000_000)
                ).Search((_, _) => { });
                if (result.Query is not null)
                {
                    Assert.True(Ask(Load(plain), result.Query).Allowed);
                }

                if (shortest is not null || isExhaustive)
                {
                    lengths.Add(shortest ?? -1);
                    Assert.Equal(shortest, result.Query is null ? null : result.Sequence.Length);
                    Assert.True(shortest is not null || newNames > 0 || result.Outcome == "Unreachable", result.Reason);
                }
            });
        Assert.Superset(new HashSet<int> { -1, 0, 1, 2, 3 - newNames }, lengths);
    }

    [Fact]
    public void Different_names_get_different_identifiers()
    {
        var names = new Dictionary<string, string>();
        Pick("_", "a", "5", "F", " ", "__5F_", "__20_")
            .Array[1, 5]
            .Select(string.Concat)
            .Check(20_000, name =>
            {
                var identifier = EntityTable.IdentifierFor(Sort.Subject, name);
                Assert.Matches("^s[A-Za-z0-9_]*$", identifier);
                Assert.Equal(name, names[identifier] = names.GetValueOrDefault(identifier, name));
            });
    }

    private static Gen<Fact> Facts(Gen<string> subject, Gen<string> group) =>
        Gen.Select(
            Pick(true, true, false),
            Gen.Frequency(
                (
                    4,
                    Gen.Select(Gen.OneOf(subject, group), Pick("o1", "o1", "o2", "O1"), (holder, target) =>
                        new Fact(true, "holds", holder, "a1", target)
                    )
                ),
                (3, Gen.Select(subject, group, (member, of) => new Fact(true, "elt", member, of))),
                (1, Gen.Select(group, group, (inner, outer) => new Fact(true, "cont", inner, outer))),
                (1, Pick("o1", "o2").Select(member => new Fact(true, "elt", member, "O1")))
            ),
            (sign, fact) => fact with { Sign = sign }
        );

    private static PolicyModel Load(PlainPolicy plain) =>
        new([new SourceText(plain.ToString())], WorkBudget.Unlimited());

    private static PolicyDecision Ask(PolicyModel model, string query)
    {
        var entities = new EntityTable(model.Entities);
        return PolicyDecision.Reach(
            model,
            entities,
            new PolicyParser(new SourceText(query), entities).ParseQueries()[0],
            WorkBudget.Unlimited()
        );
    }

    /// <summary>Breadth first over every well-sorted call, giving up once the states are many.</summary>
    private static (int? Shortest, bool IsExhaustive) TryEverything(PlainPolicy plain, Fact[] goal, int newNames)
    {
        string[] names =
        [
            .. Subjects,
            .. Groups,
            "a1",
            "a9",
            "o1",
            "o2",
            "o9",
            "O1",
            .. "saoSAO".Where(_ => newNames > 0).Select(letter => $"{letter}_new1"),
        ];
        var calls = (
            from index in Enumerable.Range(0, plain.Transformations.Length)
            let facts = plain.Transformations[index].Effects.Concat(plain.Transformations[index].Precondition)
            from x in names
            from g in names
            where facts.All(fact => fact.Bind(x, g).IsWellSorted)
            select (index, x, g, Bound: string.Join(",", facts.Select(fact => fact.Bind(x, g))))
        )
            .DistinctBy(call => (call.index, call.Bound))
            .ToArray();
        var seen = new HashSet<string>();
        ImmutableHashSet<Fact>[] level = [plain.Start];
        for (var depth = 0; level.Length > 0; depth++)
        {
            if (level.Any(state => goal.All(fact => PlainPolicy.Value(state, fact) == 1)))
            {
                return (depth, true);
            }

            if (seen.Count > 60)
            {
                return (null, false);
            }

            level =
            [
                .. level
                    .SelectMany(state => calls.Select(call => plain.Step(state, call.index, call.x, call.g)).Distinct())
                    .Where(state =>
                        state is not null
                        && seen.Add(
                            string.Join(",", state.Select(fact => fact.ToString()).Order(StringComparer.Ordinal))
                        )
                    ),
            ];
        }

        return (null, true);
    }
}
