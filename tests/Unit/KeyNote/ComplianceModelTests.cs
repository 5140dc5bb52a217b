#nullable enable

using System.Globalization;
using CsCheck;
using TrustTools.KeyNote;
using TrustTools.KeyNote.Evaluation;
using TrustTools.KeyNote.Syntax;
using TrustTools.Limits;
using TrustTools.Text;

namespace TrustTools.Tests.KeyNote;

public class ComplianceModelTests
{
    private const int Count = 600;

    private static readonly Gen<string> Name = Seeded.Pick("a", "b", "c", "d", "e");
    private static readonly Gen<Piece> Licensee = Name.Select(name => new Piece($"\"{name}\"", value => value(name)));

    private static readonly Gen<PlainModel> Models = Gen.Select(
        Gen.Select(
            Gen.Frequency((1, Gen.Const("POLICY")), (3, Name)),
            Field(Licensees(2), 30),
            Field(Clauses(1), 3),
            (by, to, when) => new PlainAssertion(by, to, when)
        ).Array[1, 14],
        Name.Array[1, 3],
        Gen.Int[0, 2],
        Gen.Int[0, 2],
        Gen.Int[2, 4],
        (assertions, requesters, x, y, count) => new PlainModel(assertions, requesters, x, y, count)
    );

    [Fact]
    public void The_engine_agrees_with_the_plain_model()
    {
        var seen = new int[4];
        Models.Check(Count * 3, model =>
        {
            Assert.Equal(model.Answer(), Answer(model));
            seen[model.Answer()]++;
        });
        Assert.All(seen, times => Assert.True(times > 30, string.Join(' ', seen)));
    }

    [Fact]
    public void Order_never_matters() =>
        Models
            .SelectMany(model => Gen.Shuffle(model.Assertions.ToArray()).Select(shuffled => (model, shuffled)))
            .Check(Count, pair =>
                Assert.Equal(
                    Answer(pair.model),
                    Answer(
                        pair.model with
                        {
                            Assertions = pair.shuffled,
                            Requesters = [.. Enumerable.Reverse(pair.model.Requesters)],
                        }
                    )
                )
            );

    [Fact]
    public void Removing_an_assertion_never_raises_the_answer() => Models.Check(Count / 3, model =>
        {
            var whole = Answer(model);
            Assert.All(Enumerable.Range(0, model.Assertions.Length), gone =>
                Assert.InRange(
                    Answer(model with { Assertions = [.. model.Assertions.Where((_, i) => i != gone)] }),
                    0,
                    whole
                )
            );
        });

    [Fact]
    public void The_assertions_of_the_proof_alone_give_the_same_value() => Models.Check(Count * 3, model =>
        {
            var used = Decide(model, 1).Proof.Select(step => model.Assertions[step.Line / PlainAssertion.Lines]);
            Assert.Equal(model.Answer(), (model with { Assertions = [.. used] }).Answer());
        });

    [Fact]
    public void Every_decision_has_a_reason_and_every_kind_of_reason_occurs()
    {
        List<string> reasons = [];
        Models.Check(Count, model => Assert.All(Enumerable.Range(0, model.ValueCount), minimum =>
            {
                var decision = Decide(model, minimum);
                Assert.Equal(model.Answer() >= minimum, decision.Allowed);
                Assert.DoesNotMatch("^$|nearest miss failed|short by (0|-)", decision.Reason);
                reasons.Add(decision.Reason);
            }));
        string[] kinds =
        [
            " gives \"",
            "needs `",
            "short by",
            "chain is broken",
            "no assertion licenses",
            "empty Conditions",
            "no clause that gives",
            "licenses anyone",
            "nothing grants more",
        ];
        Assert.All(kinds, kind => Assert.Contains(reasons, reason => reason.Contains(kind, StringComparison.Ordinal)));
    }

    private static Gen<Piece?> Field(Gen<Piece> filled, int timesPerAbsent) =>
        Gen.Frequency(
            (timesPerAbsent * 8, filled.Select(Piece? (piece) => piece)),
            (8, Gen.Int.Select(Piece? (_) => null)),
            (2, Gen.Int.Select(Piece? (_) => new Piece("", _ => 0)))
        );

    private static Gen<Piece> Licensees(int depth) =>
        depth == 0
            ? Licensee
            : Gen.Frequency(
                (4, Licensee),
                (
                    2,
                    Licensees(depth - 1)
                        .Array[2, 3]
                        .Select(all => new Piece($"({Join(" || ", all)})", value => all.Max(one => one.Value(value))))
                ),
                (
                    2,
                    Licensees(depth - 1)
                        .Array[2]
                        .Select(all => new Piece($"({Join(" && ", all)})", value => all.Min(one => one.Value(value))))
                ),
                (
                    2,
                    from all in Licensee.Array[1, 4]
                    from k in Gen.Int[1, all.Length]
                    select new Piece($"{k}-of({Join(", ", all)})", value =>
                        all.Select(one => one.Value(value)).OrderDescending().ElementAt(k - 1)
                    )
                )
            );

    private static Gen<Piece> Clauses(int depth)
    {
        var named = Seeded
            .Pick("v0", "v1", "v1", "v2", "v2", "v3")
            .Select(name => new Piece($" -> \"{name}\"", value => value(name)));
        var plain = Gen.Frequency((1, Gen.Const(new Piece("", _ => PlainModel.Max))), (2, named));
        var results =
            depth == 0
                ? plain
                : Gen.Frequency(
                    (4, plain),
                    (1, Clauses(depth - 1).Select(inner => inner with { Text = $" -> {{ {inner.Text} }}" }))
                );
        return Gen.Select(Seeded.Pick("x", "y"), Gen.Int[0, 2], results, (name, least, result) =>
                new Piece($"@{name} >= {least}{result.Text};", value => value(name) >= least ? result.Value(value) : 0)
            )
            .Array[1, 3]
            .Select(all => new Piece(Join(" ", all), value => all.Max(one => one.Value(value))));
    }

    private static string Join(string separator, Piece[] pieces) =>
        string.Join(separator, pieces.Select(piece => piece.Text));

    private static int Answer(PlainModel model) => Array.IndexOf(model.Values(), Decide(model, 1).ComplianceValue);

    private static KeyNoteDecision Decide(PlainModel model, int minimum)
    {
        var set = new AssertionSet(KeyNoteSignaturePolicy.Standard);
        set.AddPolicy(
            AssertionParser.ParseAll(
                new AssertionSource(new SourceText(string.Join<PlainAssertion>('\n', model.Assertions)))
            ),
            skipInvalid: false,
            WorkBudget.Unlimited()
        );
        var query = new ComplianceQuery(model.Requesters, model.Values(), minimum)
        {
            Attributes = name => (name == "x" ? model.X : model.Y).ToString(CultureInfo.InvariantCulture),
        };
        return Assert.IsType<KeyNoteDecision>(KeyNoteDecision.Reach([set], query));
    }
}
