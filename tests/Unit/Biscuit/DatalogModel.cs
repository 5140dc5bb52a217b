using TrustTools.Decisions;

namespace TrustTools.Tests.Biscuit;

/// <summary>Terms are digits or variables such as "$x".</summary>
internal sealed record Atom(string Name, string[] Terms)
{
    public override string ToString() => $"{Name}({string.Join(", ", Terms)})";
}

/// <summary>The test is "6 / left > right", which can hold, fail or divide by zero.</summary>
internal sealed record Body(Atom[] Atoms, (string Left, string Right)? Test, string[] Scopes)
{
    public override string ToString() =>
        string.Join(
            ", ",
            Atoms.Select(atom => atom.ToString()).Append(Test is var (left, right) ? $"6 / {left} > {right}" : "true")
        ) + (Scopes.Length > 0 ? " trusting " + string.Join(", ", Scopes) : "");
}

internal sealed record ModelBlock(
    Atom[] Facts,
    (Atom Head, Body Body)[] Rules,
    (string Kind, Body[] Bodies)[] Tests,
    string[] Scopes,
    string Signer
)
{
    public override string ToString() =>
        (Scopes.Length > 0 ? $"trusting {string.Join(", ", Scopes)};\n" : "")
        + string.Concat(Facts.Select(fact => $"{fact};\n"))
        + string.Concat(Rules.Select(rule => $"{rule.Head} <- {rule.Body};\n"))
        + string.Concat(Tests.Select(test => $"{test.Kind} {string.Join(" or ", test.Bodies.AsEnumerable())};\n"));
}

/// <summary>The specification's evaluation, done the obvious way: every rule on every combination until nothing changes.</summary>
internal sealed class DatalogModel(ModelBlock authorizer, ModelBlock[] blocks)
{
    private readonly Dictionary<string, (Atom Atom, SortedSet<int> Origins)> _facts = [];

    public IEnumerable<string> Facts => _facts.Keys;

    public List<(int Block, int Index)> FailedChecks { get; } = [];

    private IEnumerable<(ModelBlock Block, int Index)> All =>
        blocks.Prepend(authorizer).Select((block, i) => (block, i - 1));

    public Outcome Run()
    {
        try
        {
            Derive();
            foreach (var (block, index) in All)
            {
                var checks = block.Tests.Where(test => !IsPolicy(test.Kind));
                FailedChecks.AddRange(
                    checks
                        .Select((check, i) => (check, i))
                        .Where(c => Holds(c.check, index) == (c.check.Kind == "reject if"))
                        .Select(c => (index, c.i))
                );
            }

            var policy = authorizer.Tests.FirstOrDefault(test => IsPolicy(test.Kind) && Holds(test, -1));
            return policy.Kind == "allow if" && FailedChecks.Count == 0 ? Outcome.Allowed : Outcome.Denied;
        }
        catch (DivideByZeroException)
        {
            return Outcome.Error;
        }
    }

    private static bool IsPolicy(string kind) => kind is "allow if" or "deny if";

    private void Derive()
    {
        foreach (var (block, index) in All)
        {
            Array.ForEach(block.Facts, fact => Add(fact, [index]));
        }

        for (var before = -1; before != _facts.Count; )
        {
            before = _facts.Count;
            foreach (
                var (index, rule) in All.SelectMany(entry => entry.Block.Rules.Select(rule => (entry.Index, rule)))
            )
            {
                foreach (var match in Matches(rule.Body, index).Where(match => match.Passes))
                {
                    Add(
                        rule.Head with
                        {
                            Terms = [.. rule.Head.Terms.Select(term => match.Values.GetValueOrDefault(term, term))],
                        },
                        [index, .. match.Origins]
                    );
                }
            }
        }
    }

    private void Add(Atom atom, SortedSet<int> origins) =>
        _facts[$"{atom} from {string.Join(",", origins)}"] = (atom, origins);

    private bool Holds((string Kind, Body[] Bodies) test, int block) =>
        test
            .Bodies.Select(body => Matches(body, block))
            .Any(matches =>
                matches.Any(match => match.Passes) && (test.Kind != "check all" || matches.All(match => match.Passes))
            );

    private List<(Dictionary<string, string> Values, int[] Origins, bool Passes)> Matches(Body body, int block)
    {
        var scopes =
            body.Scopes.Length > 0 ? body.Scopes
            : block >= 0 && blocks[block].Scopes.Length > 0 ? blocks[block].Scopes
            : ["authority"];
        bool Trusts(int other) =>
            other == -1
            || other == block
            || (other == 0 && scopes.Contains("authority"))
            || (other < block && scopes.Contains("previous"))
            || scopes.Contains(blocks[other].Signer);

        IEnumerable<(Dictionary<string, string> Values, int[] Origins)> partial = [([], [])];
        foreach (var atom in body.Atoms)
        {
            partial =
            [
                .. from sofar in partial
                from fact in _facts.Values
                where
                    fact.Atom.Name == atom.Name
                    && fact.Atom.Terms.Length == atom.Terms.Length
                    && fact.Origins.All(Trusts)
                let values = new Dictionary<string, string>(sofar.Values)
                where
                    atom
                        .Terms.Zip(fact.Atom.Terms)
                        .All(pair =>
                            pair.First[0] == '$'
                                ? values.TryAdd(pair.First, pair.Second) || values[pair.First] == pair.Second
                                : pair.First == pair.Second
                        )
                select (values, sofar.Origins.Concat(fact.Origins).ToArray()),
            ];
        }

        return
        [
            .. partial.Select(match =>
                (
                    match.Values,
                    match.Origins,
                    body.Test is not var (left, right) || 6 / Number(match.Values, left) > Number(match.Values, right)
                )
            ),
        ];
    }

    private static int Number(Dictionary<string, string> values, string term) =>
        values.GetValueOrDefault(term, term)[0] - '0';
}
