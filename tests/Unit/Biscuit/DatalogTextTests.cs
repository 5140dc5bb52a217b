using CsCheck;
using TrustTools.Biscuit;
using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Syntax;

namespace TrustTools.Tests.Biscuit;

public class DatalogTextTests
{
    private static readonly Gen<string> AwkwardText = Seeded
        .Pick("a", "\"", "\\", "\n", "\r", "\t", ");", "//", "é", "😁", "{x}", "$", " ", "1", ":")
        .Array[0, 5]
        .Select(string.Concat);

    private static readonly Gen<Term> Values = Gen.Recursive<Term>(
        (depth, inner) =>
        {
            var key = Gen.OneOf(
                Gen.Long.Select(Term (n) => new IntegerTerm(n)),
                AwkwardText.Select(Term (text) => new StringTerm(text))
            );
            var scalar = Gen.OneOf(
                key,
                Gen.ULong.Select(Term (seconds) => new DateTerm(seconds)),
                Gen.Byte.Array[0, 3].Select(Term (bytes) => new BytesTerm(bytes)),
                Seeded.Pick<Term>(BoolTerm.True, BoolTerm.False, NullTerm.Instance)
            );
            return depth > 2
                ? scalar
                : Gen.OneOf(
                    scalar,
                    inner.Array[0, 3].Select(Term (items) => new ArrayTerm(items)),
                    inner
                        .Array[0, 4]
                        .Select(
                            Term (items) =>
                                new SetTerm(items.Where(item => item is not SetTerm && item.Kind == items[0].Kind))
                        ),
                    Gen.Select(key, inner).Array[0, 3].Select(Term (entries) => new MapTerm(entries))
                );
        }
    );

    [Fact]
    public void Any_fact_survives_printing_and_the_wire() =>
        Gen.Select(AwkwardText, Values.Array[0, 3])
            .Check(1500, generated =>
            {
                var block = DatalogBlock.Empty.With([new Predicate(generated.Item1, generated.Item2)]);
                foreach (
                    var copy in new[]
                    {
                        Biscuits.Block(DatalogPrinter.Print(block)),
                        BiscuitToken.Mint(Biscuits.Root, block).Datalog[0],
                    }
                )
                {
                    Assert.Equal(generated.Item1, Assert.Single(copy.Facts).Name);
                    Assert.Equal(generated.Item2, copy.Facts[0].Terms);
                }
            });

    [Theory]
    [InlineData("CHECK  IF a(1) /* c */ OR b($x), $x>1 // end", "check if a(1) or b($x), $x > 1;\n")]
    [InlineData("check(1); trusting(2); 9é_:x({})", "check(1);\ntrusting(2);\n9é_:x({});\n")]
    [InlineData(
        "trusting previous; check if 1 < 2, a(1) trusting authority",
        "trusting previous;\ncheck if a(1), 1 < 2 trusting authority;\n"
    )]
    [InlineData(
        "a(\"x\r\ny\");\r\nb(hex:AB, 2020-01-01T01:00:00+01:00\r\n)",
        "a(\"x\\ny\");\nb(hex:ab, 2020-01-01T00:00:00Z);\n"
    )]
    [InlineData("// old Mac line end\rcheck if false", "check if false;\n")]
    public void Prints_in_canonical_form(string source, string printed) =>
        Assert.Equal(printed, DatalogPrinter.Print(Biscuits.Block(source)));

    [Theory]
    [InlineData("a(1);\n  b(\"\\d\");", 2, 6, "unknown escape")]
    [InlineData("check if user();", 1, 15, "single quotes")]
    [InlineData("a(1) b(2)", 1, 6, "expected ';'")]
    [InlineData("a($x);", 1, 1, "cannot hold the variable $x")]
    [InlineData("a($x) <- b($y);", 1, 1, "$x appears in no predicate")]
    [InlineData("allow if true;", 1, 1, "cannot hold a policy")]
    [InlineData("a(1); trusting previous;", 1, 7, "can only open")]
    [InlineData("a({1, \"b\"});", 1, 3, "mixes integer and string")]
    [InlineData("a([$x]);", 1, 4, "cannot hold a variable")]
    [InlineData("a(9223372036854775808);", 1, 3, "64 bits")]
    [InlineData("a(hex:abc);", 1, 3, "even")]
    [InlineData("a(2021-02-30T00:00:00Z);", 1, 3, "not a valid date")]
    [InlineData("a(1969-12-31T23:59:59Z);", 1, 3, "not a valid date")]
    [InlineData("check if 1 < 2 < 3;", 1, 16, "chained")]
    [InlineData("check if \"a\".startswith(\"a\");", 1, 14, "starts_with")]
    [InlineData("a(“x”);", 1, 3, "typographic")]
    [InlineData("a({user});", 1, 3, "no value was given for the parameter {user}")]
    [InlineData("a(1); /* open", 1, 7, "never closed")]
    public void A_mistake_is_reported_at_its_place(string source, int line, int column, string cause)
    {
        var error = Assert.Throws<TrustSyntaxException>(() => Biscuits.Block(source));
        Assert.Equal((line, column), (error.Line, error.Column));
        Assert.Contains(cause, error.Message);
    }

    [Theory]
    [InlineData("(")]
    [InlineData("[")]
    [InlineData("{1:")]
    [InlineData("!")]
    [InlineData("1.contains(")]
    [InlineData(".try_or(1)")]
    public void Deep_nesting_is_refused(string opening) =>
        Assert.Contains(
            "nesting is deeper",
            Assert
                .Throws<TrustSyntaxException>(() =>
                    Biscuits.Block(
                        $"check if {(opening[0] == '.' ? "1" : "")}{string.Concat(Enumerable.Repeat(opening, 100_000))}"
                    )
                )
                .Message
        );
}
