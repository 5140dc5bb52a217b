using CsCheck;

namespace TrustTools.Tests.Qcm;

/// <summary>Makes well-polarised terms over few values and few variables, so that joins match and variables are shadowed.</summary>
internal sealed class TermGenerator(PCG random)
{
    public static readonly object[] Values =
    [
        0,
        1,
        2,
        .. from a in Enumerable.Range(0, 3) from b in Enumerable.Range(0, 3) select ((object)a, (object)b),
    ];

    private static readonly string[] Variables = ["x", "y", "z"];

    /// <summary>The names in reach, each with its polarity mark.</summary>
    public List<string> Names { get; } = [];

    public int Next(int count) => (int)random.Next((uint)count);

    public ModelSet Subset() => new([.. Values.Where(_ => Next(2) == 0)]);

    public Term Set(bool isNegative, int depth) => Set(isNegative, depth, []);

    private Term Set(bool isNegative, int depth, Dictionary<string, bool> bound) =>
        Next(depth == 0 ? 6 : 18) switch
        {
            < 4 => Term.Name(Pick([.. Names.Where(name => name.EndsWith('-') == isNegative)])),
            4 => Term.Set([Element(bound, isNegative), Element(bound, isNegative)]),
            5 => Term.Set([Element([], null), Element([], null)], isCofinite: Next(2) == 0),
            < 8 => Term.Union(Set(isNegative, depth - 1, bound), Set(isNegative, depth - 1, bound)),
            < 10 => Term.Except(Set(isNegative, depth - 1, bound), Set(!isNegative, depth - 1, bound)),
            10 => Term.Flatten(Term.Set([Set(isNegative, depth - 1, bound), Set(isNegative, depth - 1, bound)])),
            11 => Term.Flatten(Comprehension(isNegative, depth - 1, bound, inner => Set(isNegative, depth - 1, inner))),
            _ => Comprehension(isNegative, depth - 1, bound, inner => Element(inner, isNegative)),
        };

    private Term Comprehension(
        bool isNegative,
        int depth,
        Dictionary<string, bool> outer,
        Func<Dictionary<string, bool>, Term> head
    )
    {
        var (bound, clauses) = (new Dictionary<string, bool>(outer), new Clause[1 + Next(4)]);
        for (var i = 0; i < clauses.Length; i++)
        {
            var (kind, first) = (Next(i == 0 ? 2 : 6), Next(3));
            var (x, y) = (Variables[first], Variables[(first + 1) % 3]);
            clauses[i] = kind switch
            {
                0 => Clause.Bind(x, Set(isNegative, depth, bound)),
                1 => Clause.Match(x, y, Set(isNegative, depth, bound)),
                2 => Clause.NotIn(Element(bound, null), Set(!isNegative, depth, bound)),
                _ => Clause.Compare(Element(bound, null), Element(bound, null), isEqual: kind < 5),
            };
            Array.ForEach<string>(
                kind == 0 ? [x]
                    : kind == 1 ? [x, y]
                    : [],
                variable => bound[variable] = isNegative
            );
        }

        return Term.Comprehension(head(bound), clauses);
    }

    // The sign is null where polarity is ignored.
    private Term Element(Dictionary<string, bool> bound, bool? sign)
    {
        string[] usable = [.. bound.Keys.Where(variable => sign is null || bound[variable] == sign)];
        return Next(4) == 0 ? Term.Pair(Atom(), Atom()) : Atom();

        Term Atom() => usable.Length > 0 && Next(5) > 0 ? Term.Name(Pick(usable)) : Term.Constant(Next(3));
    }

    private string Pick(string[] choices) => choices[Next(choices.Length)];
}
