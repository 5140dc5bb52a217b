using CsCheck;
using TrustTools.KeyNote.Patterns;
using TrustTools.Limits;

namespace TrustTools.Tests.Patterns;

public class PosixRegexModelTests
{
    private static readonly Gen<Model> Characters = Seeded.Pick(
        Character("a", "a"),
        Character("b", "b"),
        Character(".", "abc"),
        Character("[^a]", "bc")
    );

    private static readonly Gen<Model> Assertions = Seeded.Pick(
        new Model("^", 0, (_, start, end) => start == end && start == 0 ? [] : null),
        new Model("$", 0, (text, start, end) => start == end && end == text.Length ? [] : null),
        new Model("", 0, (_, start, end) => start == end ? [] : null)
    );

    private static readonly Gen<(string Syntax, int Min, int Max)> Counts = Seeded.Pick(
        ("*", 0, 99),
        ("+", 1, 99),
        ("?", 0, 1),
        ("{0}", 0, 0),
        ("{1}", 1, 1),
        ("{2}", 2, 2),
        ("{2,}", 2, 99),
        ("{1,3}", 1, 3),
        ("{0,2}", 0, 2)
    );

    /// <summary>The groups when a pattern matches exactly this stretch of the text; otherwise null.</summary>
    private delegate string[] Matcher(string text, int start, int end);

    [Fact]
    public void Matches_and_groups_agree_with_trying_every_division() =>
        Gen.Select(Patterns(3), Gen.String[Gen.Char["aabbc"], 0, 6])
            .Check(5000, input =>
            {
                var (model, text) = (Group(input.Item1), input.Item2);
                var expected = Enumerable
                    .Range(0, text.Length + 1)
                    .SelectMany(start => LongestFirst(start, text.Length).Select(end => model.Match(text, start, end)))
                    .FirstOrDefault(groups => groups is not null);

                var budget = WorkBudget.Unlimited();
                var regex = PosixRegex.Compile(model.Syntax, budget);
                Assert.Equal(model.GroupCount, regex.GroupCount);
                Assert.Equal(expected, regex.IsMatch(text, budget) ? regex.Capture(text, budget) : null);
            });

    private static Gen<Model> Patterns(int depth)
    {
        var atom = depth == 0 ? Characters : Gen.OneOf(Characters, Patterns(depth - 1).Select(Group));
        var piece = Gen.Frequency((4, atom), (4, Gen.Select(atom, Counts, Repeat)), (1, Assertions));
        var branch = piece
            .Array[1, 3]
            .Select(pieces => pieces.Reverse().Aggregate((rest, first) => Sequence(first, rest)));
        return branch.Array[1, 2].Select(branches => branches.Aggregate(Choice));
    }

    private static IEnumerable<int> LongestFirst(int start, int end) =>
        Enumerable.Range(start, end - start + 1).Reverse();

    private static Model Character(string syntax, string members) =>
        new(syntax, 0, (text, start, end) => end == start + 1 && members.Contains(text[start]) ? [] : null);

    private static Model Group(Model body) =>
        new($"({body.Syntax})", body.GroupCount + 1, (text, start, end) =>
            body.Match(text, start, end) is { } inner ? [text[start..end], .. inner] : null
        );

    private static Model Choice(Model left, Model right) =>
        new($"{left.Syntax}|{right.Syntax}", left.GroupCount + right.GroupCount, (text, start, end) => left.Match(
                text,
                start,
                end
            )
                is { } first
                ? [.. first, .. right.Unmatched]
            : right.Match(text, start, end) is { } second ? [.. left.Unmatched, .. second]
            : null);

    private static Model Sequence(Model left, Model right) =>
        new(left.Syntax + right.Syntax, left.GroupCount + right.GroupCount, (text, start, end) =>
            LongestFirst(start, end)
                .Select(middle =>
                    left.Match(text, start, middle) is { } first && right.Match(text, middle, end) is { } second
                        ? first.Concat(second).ToArray()
                        : null
                )
                .FirstOrDefault(groups => groups is not null)
        );

    private static Model Repeat(Model body, (string Syntax, int Min, int Max) count)
    {
        // Only a required iteration may be empty.
        string[] Iterate(string text, int start, int end, int done, string[] last) =>
            start == end && done >= count.Min
                ? last
                : LongestFirst(start, end)
                    .Where(middle => done < count.Max && (middle > start || done < count.Min))
                    .Select(middle =>
                        body.Match(text, start, middle) is { } groups
                            ? Iterate(text, middle, end, done + 1, groups)
                            : null
                    )
                    .FirstOrDefault(groups => groups is not null);

        return new(body.Syntax + count.Syntax, body.GroupCount, (text, start, end) =>
            Iterate(text, start, end, 0, body.Unmatched)
        );
    }

    private sealed record Model(string Syntax, int GroupCount, Matcher Match)
    {
        public string[] Unmatched => [.. Enumerable.Repeat("", GroupCount)];

        public override string ToString() => Syntax;
    }
}
