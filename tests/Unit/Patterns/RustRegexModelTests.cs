using CsCheck;
using TrustTools.Biscuit.Patterns;
using TrustTools.Limits;
using static TrustTools.Tests.Seeded;

namespace TrustTools.Tests.Patterns;

/// <summary>Compares the engine with the definition of each construct: from a start position, the positions where it can end.</summary>
public class RustRegexModelTests
{
    private static readonly string[] Alphabet = ["a", "b", "é", "😀", "\n"];

    [Fact]
    public void The_engine_agrees_with_the_model()
    {
        Gen.Select(Patterns(3), Pick(Alphabet).Array[0, 6], Gen.Bool)
            .Check(10_000, generated =>
            {
                var (model, text, whole) = generated;
                var pattern = whole ? $"^(?:{model.Pattern})$" : model.Pattern;
                var expected = whole
                    ? model.Ends(text, 0).Contains(text.Length)
                    : Enumerable.Range(0, text.Length + 1).Any(start => model.Ends(text, start).Any());
                var budget = WorkBudget.Unlimited();
                var regex = RustRegex.Compile(pattern, budget);

                Assert.Null(regex.Error);
                Assert.True(
                    expected == regex.IsMatch(string.Concat(text), budget),
                    $"{pattern} on '{string.Concat(text)}' should give {expected}"
                );
            });
    }

    private static Gen<Model> Patterns(int depth)
    {
        var leaves = Gen.OneOf(
            Pick(Alphabet).Select(literal => Character(literal, c => c == literal)),
            Classes(2).Select(set => Character(set.Pattern, set.Members.Contains)),
            Pick(
                Character(".", c => c != "\n"),
                Position("", (_, _) => true),
                Position("^", (_, at) => at == 0),
                Position("$", (text, at) => at == text.Length),
                Position("(?m:^)", (text, at) => at == 0 || text[at - 1] == "\n"),
                Position("(?m:$)", (text, at) => at == text.Length || text[at] == "\n"),
                Position(@"\b", (text, at) => IsWord(text, at - 1) != IsWord(text, at)),
                Position(@"\B", (text, at) => IsWord(text, at - 1) == IsWord(text, at))
            )
        );
        if (depth == 0)
        {
            return leaves;
        }

        var part = Patterns(depth - 1);
        return Gen.OneOf(
            leaves,
            Gen.Select(part, part, (a, b) =>
                new Model(a.Pattern + b.Pattern, (text, at) =>
                    a.Ends(text, at).SelectMany(middle => b.Ends(text, middle))
                )
            ),
            Gen.Select(part, part, (a, b) =>
                new Model($"({a.Pattern}|{b.Pattern})", (text, at) => a.Ends(text, at).Union(b.Ends(text, at)))
            ),
            Gen.Select(part, Gen.Int[0, 2], Gen.Int[0, 2], Gen.Bool, (body, min, extra, open) =>
                Repeat(body, min, open ? null : min + extra)
            )
        );
    }

    private static Gen<(string Pattern, string[] Members)> Classes(int depth)
    {
        var leaves = Pick<(string Pattern, string[] Members)>(
            ("[a]", ["a"]),
            ("[a-é]", ["a", "b", "é"]),
            ("[😀b]", ["b", "😀"]),
            (@"\s", ["\n"])
        );
        if (depth == 0)
        {
            return leaves;
        }

        var part = Classes(depth - 1);
        return Gen.OneOf(
            leaves,
            part.Select(a => ($"[^{a.Pattern}]", Alphabet.Except(a.Members).ToArray())),
            Gen.Select(part, Pick("", "&&", "--", "~~"), part, (a, operation, b) =>
                (
                    $"[{a.Pattern}{operation}{b.Pattern}]",
                    Array.FindAll(Alphabet, c => Apply(operation, a.Members.Contains(c), b.Members.Contains(c)))
                )
            )
        );
    }

    private static bool Apply(string operation, bool left, bool right) =>
        operation switch
        {
            "&&" => left && right,
            "--" => left && !right,
            "~~" => left != right,
            _ => left || right,
        };

    private static Model Repeat(Model body, int min, int? max) =>
        new($"(?:{body.Pattern}){{{min},{max}}}", (text, at) =>
        {
            var ends = new HashSet<int>();
            int[] reached = [at];
            for (var count = 0; count <= (max ?? min + text.Length); count++)
            {
                ends.UnionWith(count >= min ? reached : []);
                reached = [.. reached.SelectMany(start => body.Ends(text, start)).Distinct()];
            }

            return ends;
        });

    private static Model Character(string pattern, Func<string, bool> accepts) =>
        new(pattern, (text, at) => at < text.Length && accepts(text[at]) ? [at + 1] : []);

    private static Model Position(string pattern, Func<string[], int, bool> holds) =>
        new(pattern, (text, at) => holds(text, at) ? [at] : []);

    private static bool IsWord(string[] text, int at) => text.ElementAtOrDefault(at) is "a" or "b" or "é";

    private sealed record Model(string Pattern, Func<string[], int, IEnumerable<int>> Ends);
}
