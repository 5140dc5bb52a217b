using System.Numerics;
using CsCheck;
using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Syntax;
using TrustTools.Decisions;

namespace TrustTools.Tests.Biscuit;

public class ExpressionTests
{
    /// <summary>Fully parenthesised text with its value: a BigInteger, a bool, or null for an error.</summary>
    private static readonly Gen<(string Text, object Value)> Generated = Gen.Recursive<(string Text, object Value)>(
        (depth, inner) =>
        {
            var leaf = Gen.OneOf(
                Seeded
                    .Pick(0L, 1, -1, 2, 7, -7, long.MaxValue, long.MinValue)
                    .Select(n => (FormattableString.Invariant($"{n}"), (object)new BigInteger(n))),
                Gen.Bool.Select(truth => (truth ? "true" : "false", (object)truth))
            );
            var operators = Seeded.Pick(
                "+",
                "-",
                "*",
                "/",
                "&",
                "|",
                "^",
                "<",
                ">=",
                "===",
                "==",
                "!=",
                "&&",
                "||",
                "&&&",
                "|||",
                "try_or",
                "!"
            );
            return depth > 2
                ? leaf
                : Gen.Frequency((1, leaf), (3, Gen.Select(inner, operators, inner, (left, op, right) => op switch
                            {
                                "!" => ($"!({left.Text})", left.Value is bool truth ? !truth : null),
                                "try_or" => (
                                    $"({left.Text}).try_or({right.Text})",
                                    right.Value is null ? null : left.Value ?? right.Value
                                ),
                                _ => (
                                    $"({left.Text}) {op} ({right.Text})",
                                    Apply(left.Value, op, right.Value) is var value
                                    && value is BigInteger n
                                    && (n > long.MaxValue || n < long.MinValue)
                                        ? null
                                        : value
                                ),
                            })));
        }
    );

    [Fact]
    public void Generated_expressions_have_the_value_of_the_plain_model() => Generated.Check(4000, expression =>
        {
            var expected = expression.Value switch
            {
                bool truth => truth ? "true" : "false",
                BigInteger n => FormattableString.Invariant($"{n}"),
                _ => "null",
            };
            Assert.Equal(
                expression.Value is null ? Outcome.Error : Outcome.Allowed,
                Biscuits.Evaluate($"allow if ({expression.Text}) == {expected}").Outcome
            );
        });

    [Fact]
    public void Operations_without_parentheses_print_as_text_with_the_same_structure() =>
        Generated.Check(2000, generated =>
        {
            var bare = WithoutParentheses(Parse(generated.Text));
            Assert.Equal(Structure(bare), Structure(WithoutParentheses(Parse(ExpressionPrinter.Print(bare)))));
        });

    [Theory]
    [InlineData("1 + 2 * 3 === 7")]
    [InlineData("1 | 2 ^ 3 === 0")]
    [InlineData("10 - 3 - 2 === 5")]
    [InlineData("-7 / 2 === -3")]
    [InlineData("true || false && false")]
    [InlineData("(true && 1) === 1")]
    [InlineData("\"\".length() === 0, \"a\".starts_with(\"\"), \"\" + \"\" === \"\"")]
    [InlineData("{1}.union({\"a\"}).length() === 2")]
    [InlineData("[1].get(-1) == null, !{1: 2}.contains(true), !{1}.contains(\"1\")")]
    [InlineData("{\"k\": 1, \"k\": 2}.get(\"k\") === 2")]
    [InlineData("{true}.contains(true), {hex:aa}.length() === 1, {null}.type() === \"set\"")]
    [InlineData("2016-12-31t23:59:60.9z === 2017-01-01T00:59:59+01:00")]
    public void Holds(string expression) => Assert.True(Biscuits.Evaluate($"allow if {expression}").Allowed);

    [Theory]
    [InlineData("!1 < 2", "type error")]
    [InlineData("\"a\" < \"b\"", "type error")]
    [InlineData("{1}.contains(null)", "type error")]
    [InlineData("{1: 2}.get(true) == null", "type error")]
    [InlineData("1 / 0 === 1", "division by zero")]
    [InlineData("9223372036854775807 + 1 > 0", "overflows")]
    [InlineData("[1].any($x -> $x)", "where true or false is needed")]
    [InlineData("$nowhere", "no predicate binds $nowhere")]
    [InlineData("1.extern::f()", "-Function")]
    [InlineData("[1].any($x -> [1].any($x -> true)).try_or(true)", "shadows")]
    public void Is_an_error(string expression, string cause)
    {
        var decision = Biscuits.Evaluate($"allow if {expression}; allow if true");
        Assert.Equal(Outcome.Error, decision.Outcome);
        Assert.Contains(cause, decision.Reason);
    }

    [Theory]
    [InlineData("a(1); a(\"s\");")]
    [InlineData("a(\"s\"); a(1);")]
    public void An_error_in_any_match_is_an_error_whatever_the_order(string facts) =>
        Assert.Equal(Outcome.Error, Biscuits.Evaluate(facts + "allow if a($x), $x > 0").Outcome);

    [Fact]
    public void A_very_long_chain_needs_no_stack()
    {
        var text = $"check if 0{string.Concat(Enumerable.Repeat(" + 1", 200_000))} === 200000;\n";
        Assert.Equal(text, DatalogPrinter.Print(Biscuits.Block(text)));
        Assert.True(Biscuits.Evaluate("allow if true", text).Allowed);
    }

    private static object Apply(object left, string op, object right) =>
        (left, op, right) switch
        {
            (false, "&&", _) or (true, "||", _) => left,
            (bool, "&&" or "||", _) => right,
            (null, _, _) or (_, _, null) => null,
            (_, "==" or "!=", _) => left.Equals(right) == (op == "=="),
            (_, "===", _) when left.GetType() == right.GetType() => left.Equals(right),
            (bool a, "&&&" or "|||", bool b) => op == "&&&" ? a && b : a || b,
            (BigInteger a, _, BigInteger b) => op switch
            {
                "+" => a + b,
                "-" => a - b,
                "*" => a * b,
                "/" when !b.IsZero => a / b,
                "&" => a & b,
                "|" => a | b,
                "^" => a ^ b,
                "<" => a < b,
                ">=" => a >= b,
                _ => null,
            },
            _ => null,
        };

    private static Expression Parse(string text) =>
        Biscuits.Block($"check if {text}").Checks[0].Queries[0].Expressions[0];

    private static Expression WithoutParentheses(Expression expression) =>
        new([
            .. expression
                .Ops.Where(op => op is not UnaryOp { Kind: UnaryKind.Parentheses })
                .Select(op => op is ClosureOp closure ? closure with { Body = WithoutParentheses(closure.Body) } : op),
        ]);

    private static string Structure(Expression expression) =>
        string.Join(
            " ",
            expression.Ops.Select(op => op is ClosureOp closure ? $"[{Structure(closure.Body)}]" : op.ToString())
        );
}
