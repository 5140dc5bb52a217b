using CsCheck;
using TrustTools.Decisions;
using TrustTools.KeyNote;
using TrustTools.KeyNote.Declarations;
using TrustTools.KeyNote.Evaluation;
using TrustTools.KeyNote.Syntax;
using TrustTools.Limits;
using TrustTools.Text;

namespace TrustTools.Tests.KeyNote;

public class DeclaredRequestTests
{
    private const int CaseCount = 4000;
    private const int FewestOfEachOutcome = 200;

    private const string DeclarationLine =
        "# trusttools: request n(integer), m(integer)?, f(float), on(bool), day(date)\n"
        + "# trusttools: request op(\"get\" | \"put\"), s(string)?\n";

    private static readonly string[] Values = ["no", "maybe", "yes"];

    private static readonly Gen<string> Order = Seeded.Pick("<", "<=", ">", ">=");
    private static readonly Gen<string> Relation = Gen.OneOf(Order, Seeded.Pick("==", "!="));

    // Some of these read an attribute as another type, in another letter case, or without its being declared.
    private static readonly Gen<string> Comparison = Gen.OneOf(
        Compare(Seeded.Pick("@n", "@m", "@f", "@n + @m", "@N", "@on", "@s"), Relation, Seeded.Pick("0", "5", "100")),
        Compare(Seeded.Pick("&f", "&n"), Order, Seeded.Pick("0.5", "5.0", "100.0")),
        Compare(Seeded.Pick("n", "m", "f"), Relation, Seeded.Pick("\"\"", "\"5\"", "\"05\"", "\"5.0\"")),
        Compare(Seeded.Pick("on"), Relation, Seeded.Pick("\"true\"", "\"True\"", "\"no\"")),
        Compare(Seeded.Pick("day"), Relation, Seeded.Pick("\"20300101\"", "\"20300101000000\"", "\"2030-01-01\"")),
        Compare(Seeded.Pick("op", "s", "Op", "other", "$s"), Relation, Seeded.Pick("\"get\"", "\"\"", "s"))
    );

    private static readonly Gen<string> Test = Gen.OneOf(
        Comparison,
        Comparison.Select(test => $"!({test})"),
        Compare(Comparison, Seeded.Pick("&&", "||"), Comparison)
    );

    private static readonly Gen<string> Policies = Gen.Select(
            Test,
            Seeded.Pick("", "", " -> \"maybe\""),
            (test, value) => $"{test}{value};"
        )
        .Array[1, 2]
        .Select(clauses => $"Authorizer: \"POLICY\"\nLicensees: \"ann\"\nConditions: {string.Join(' ', clauses)}\n");

    private static readonly Gen<Field[]> Requests = Gen.Select(
        FieldOf(
            "n",
            [Number("0"), Number("5"), Number("-7"), new("100"), Number("2147483647")],
            "lots",
            "2147483648",
            null
        ),
        FieldOf("m", [Number("5"), new("200"), null], "1.5", "1e3"),
        FieldOf("f", [Number("0.25"), new("5.000"), Number("5"), Number("99.99999999999999999999")], "NaN", "1,5"),
        FieldOf("on", [new("true"), new("false")], "yes", ""),
        FieldOf("day", [new("20291231235959"), new("20300101000000")], "20301301000000", "soon"),
        FieldOf("op", [new("get"), new("put")], "Get", null),
        Seeded.Pick<AttributeValue?>(new("get"), new("op"), new(""), new("5,000"), null),
        (n, m, f, on, day, op, s) => new[] { n, m, f, on, day, op, new Field("s", s, IsWellTyped: true) }
    );

    [Fact]
    public void ADeclarationNeverAllowsAWellTypedRequestThatThePolicyWithoutItRefuses()
    {
        List<Outcome> outcomes = [];
        Gen.Select(Policies, Requests, (policy, fields) => new Case(policy, fields))
            .Check(CaseCount, generated =>
            {
                var declared = DecideDeclared(generated);
                outcomes.Add(declared.Outcome);
                var isWellTyped = generated.Fields.All(field => field.IsWellTyped);
                Assert.Equal(isWellTyped, declared.Outcome != Outcome.Invalid);
                Assert.InRange(Rank(declared), 0, isWellTyped ? Rank(DecidePlainly(generated)) : 0);
            });

        Assert.All([Outcome.Allowed, Outcome.Denied, Outcome.Invalid], outcome =>
            Assert.InRange(outcomes.Count(seen => seen == outcome), FewestOfEachOutcome, CaseCount)
        );
    }

    private static AttributeValue Number(string text) => new(text, IsNumber: true);

    private static Gen<string> Compare(Gen<string> left, Gen<string> op, Gen<string> right) =>
        Gen.Select(left, op, right, (first, sign, second) => $"{first} {sign} {second}");

    /// <summary>A null among the values leaves the attribute out.</summary>
    private static Gen<Field> FieldOf(string name, AttributeValue?[] right, params string[] wrong) =>
        Gen.Frequency(
            (20, Seeded.Pick(right).Select(value => new Field(name, value, IsWellTyped: true))),
            (1, Seeded.Pick(wrong).Select(text => new Field(name, text is null ? null : new(text), IsWellTyped: false)))
        );

    private static int Rank(Decision decision) => decision.Grade is { } grade ? Array.IndexOf(Values, grade) : 0;

    private static AssertionSet Load(string policy)
    {
        var input = new AssertionInput(new AssertionSource(new SourceText(policy)));
        var set = new AssertionSet(KeyNoteSignaturePolicy.Standard) { Declaration = KeyNoteDeclarations.Read([input]) };
        set.AddPolicy(input.Parse(), skipInvalid: false, WorkBudget.Unlimited());
        return set;
    }

    private static ComplianceQuery Query() => new(["ann"], Values, Values.Length - 1);

    private static Decision DecideDeclared(Case generated)
    {
        var set = Load(DeclarationLine + generated.Policy);
        var given = generated.Given;
        var request = new DeclaredRequest(set.Declaration!, declared =>
            given.TryGetValue(declared.Name, out var value) ? [value] : []
        );
        return request.Decide([set], Query());
    }

    private static Decision DecidePlainly(Case generated)
    {
        var given = generated.Given;
        var query = Query() with
        {
            Attributes = name => given.GetValueOrDefault(name).Bytes,
            IsNumber = name => given.GetValueOrDefault(name).IsNumber,
            OtherSpelling = name =>
                given.Keys.FirstOrDefault(key => key != name && NameFolding.Fold(key) == NameFolding.Fold(name)),
        };
        return KeyNoteDecision.Reach([Load(generated.Policy)], query);
    }

    private sealed record Field(string Name, AttributeValue? Value, bool IsWellTyped);

    private sealed record Case(string Policy, Field[] Fields)
    {
        public Dictionary<string, AttributeValue> Given =>
            Fields
                .Where(entry => entry.Value is not null)
                .ToDictionary(entry => entry.Name, entry => entry.Value!.Value);

        public override string ToString() => Policy + string.Join<Field>('\n', Fields);
    }
}
