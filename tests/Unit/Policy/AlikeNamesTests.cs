using CsCheck;
using TrustTools.Decisions;
using TrustTools.Limits;
using TrustTools.Policy;
using TrustTools.Policy.Model;
using TrustTools.Policy.Syntax;
using TrustTools.Text;

namespace TrustTools.Tests.Policy;

public sealed class AlikeNamesTests
{
    private static readonly Gen<string> User = Seeded.Pick("ann", "ann", "Ann", "bob");
    private static readonly Gen<string> Group = Seeded.Pick("ops", "Ops", "ops ", "dev", "DEV");
    private static readonly Gen<string> Holder = Gen.OneOf(User, Group, Group);
    private static readonly Gen<string> Right = Seeded.Pick("read", "read", "Read");

    [Fact]
    public void Rows_allow_exactly_when_they_do_both_as_written_and_with_their_names_folded()
    {
        var memberships = Gen.Select(Holder, Group, (member, group) => new Membership(member, group)).Array[1, 5];
        var grants = Gen.Select(Holder, Right, Gen.Bool, (holder, right, allows) => new Grant(holder, right, allows));
        HashSet<Outcome> seen = [];

        Gen.Select(memberships, grants.Array[1, 4])
            .Check(3000, rows =>
            {
                var (members, rights) = rows;
                if (TryDecide(members, rights) is not { } exact)
                {
                    return;
                }

                var outcome = exact.UnlessInDoubt(WorkBudget.Unlimited()).Outcome;
                var expected = IsDeniedWhenFolded(members, rights) ? Outcome.Error : Outcome.Allowed;
                Assert.Equal(exact.Allowed ? expected : Outcome.Denied, outcome);
                seen.Add(outcome);
            });

        Assert.Equal([Outcome.Error, Outcome.Denied, Outcome.Allowed], seen.Order());
    }

    private static string Fold(string name) => name.Trim().ToUpperInvariant();

    private static bool IsDeniedWhenFolded(Membership[] memberships, Grant[] grants)
    {
        HashSet<string> above = ["ANN"];
        for (var round = 0; round < memberships.Length; round++)
        {
            var reached = Array.FindAll(memberships, row => above.Contains(Fold(row.Member)));
            above.UnionWith(reached.Select(row => Fold(row.Group)));
        }

        return grants.Any(grant => !grant.Allows && above.Contains(Fold(grant.Holder)));
    }

    // Null when the rows contradict each other as written.
    private static PolicyDecision TryDecide(Membership[] memberships, Grant[] grants)
    {
        var data = new DirectoryData();
        string[] groups = ["ops", "dev"];
        data.Memberships.AddRange(groups.Select(group => (Sort.Subject, (string)null, group)));
        var distinct = memberships.Where(row => Fold(row.Member) != Fold(row.Group));
        data.Memberships.AddRange(distinct.Select(row => (Sort.Subject, row.Member, row.Group)));
        data.Grants.AddRange(grants.Select(grant => (grant.Holder, grant.Right, "wiki", grant.Allows)));

        PolicyModel model;
        try
        {
            model = new PolicyModel([], WorkBudget.Unlimited(), data);
        }
        catch (TrustException)
        {
            return null;
        }

        var entities = new EntityTable(model.Entities);
        var query = new PolicyParser(new SourceText("is holds(s_ann, a_read, o_wiki)"), entities).ParseQueries()[0];
        return PolicyDecision.Reach(model, entities, query, WorkBudget.Unlimited());
    }

    private sealed record Membership(string Member, string Group);

    private sealed record Grant(string Holder, string Right, bool Allows);
}
