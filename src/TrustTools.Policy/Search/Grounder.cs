using TrustTools.Limits;
using TrustTools.Policy.Evaluation;
using TrustTools.Policy.Model;

namespace TrustTools.Policy.Search;

/// <summary>Finds the calls that meet a need, judging from the transformations' text alone what could come about.</summary>
internal sealed class Grounder(PolicyModel policy, EntityTable entities, WorkBudget budget) : IOutlook
{
    private readonly Evaluator _evaluator = new(budget);
    private readonly Dictionary<int, IReadOnlySet<int>> _above = [];
    private readonly Dictionary<Sort, int[]> _ofSort = [];
    private readonly Dictionary<Literal, bool> _mayBeTrue = [];

    private readonly (Transformation Transformation, Sort[] Sorts, Literal Effect)[] _effects =
    [
        .. from transformation in policy.TransformationsByName.Values
        let sorts = Enumerable
            .Range(0, transformation.Parameters.Length)
            .Select(parameter => transformation.SortsOf(parameter, entities))
            .ToArray()
        where !sorts.Contains(Sort.None)
        from effect in transformation.Effects
        select (transformation, sorts, effect.Literal),
    ];

    /// <summary>
    /// Fills a parameter that the need leaves free, such as who acts, only with entities that meet the precondition already.
    /// That is far fewer calls, but misses sequences in which someone first gains the standing to act.
    /// </summary>
    public bool OnlyPresentActors { get; init; }

    public bool IsTrueNow(Literal literal) =>
        literal.Atom.FindMisfit(entities) is null && _evaluator.Evaluate(policy.Initial, literal).Answer == Answer.True;

    public IReadOnlySet<int> Above(int entity)
    {
        if (_above.TryGetValue(entity, out var known))
        {
            return known;
        }

        var (above, pending, family) = (
            new HashSet<int> { entity },
            new Queue<int>([entity]),
            entities.SortOf(entity).Family()
        );
        var joinsAny = false;
        while (!joinsAny && pending.TryDequeue(out var member))
        {
            var joins = _effects
                .Where(entry =>
                    entry.Effect is { IsPositive: true, Atom.IsMembership: true }
                    && Fits(entry.Effect.Atom.First, entry.Sorts, member)
                )
                .Select(entry => entry.Effect.Atom.Second)
                .ToArray();
            joinsAny = Array.Exists(joins, group => group < 0);
            var groups = joinsAny
                ? OfSort(family & Sort.Groups)
                : policy
                    .Initial.At(member, Direction.Up)
                    .Where(fact => fact.IsPositive)
                    .Select(fact => fact.Atom.Second)
                    .Concat(joins);
            foreach (var group in groups.Where(above.Add))
            {
                budget.Spend(4);
                pending.Enqueue(group);
            }

            budget.Spend(10 + _effects.Length);
        }

        return _above[entity] = above;
    }

    public bool MayInherit(Literal holds)
    {
        var need = new Need(
            false,
            holds.IsPositive,
            [Above(holds.Atom.First), Above(holds.Atom.Second), Above(holds.Atom.Third)]
        );
        budget.Spend(10 + _effects.Length);
        return Array.Exists(_effects, entry => MayMeet(need, entry.Effect))
            || need.Terms[0]!.Any(subject => Charged(policy.Initial.At(subject, Direction.Held)).Any(need.IsMetBy));
    }

    public IEnumerable<Call> CallsMeeting(Need need) =>
        _effects
            .Where(entry => MayMeet(need, entry.Effect))
            .SelectMany(entry =>
            {
                var atom = entry.Effect.Atom;
                var choices = entry
                    .Sorts.Select(
                        (sorts, parameter) =>
                        {
                            var positions = Enumerable
                                .Range(0, atom.Arity)
                                .Where(position => atom[position] == ~parameter)
                                .ToArray();
                            var pool = positions
                                .Select(position => need.Terms[position])
                                .FirstOrDefault(set => set is not null)
                                ?.ToArray()
                                ?? OfSort(sorts);
                            budget.Spend(pool.Length);

                            // A parameter that the transformation never mentions needs only one value.
                            var isUsed = entry.Transformation.Literals.Any(literal =>
                                Mentions(literal.Atom, parameter)
                            );
                            return pool.Where(entity =>
                                    (entities.SortOf(entity) & sorts) != 0
                                    && Array.TrueForAll(positions, position => need.Admits(position, entity))
                                )
                                .Take(isUsed ? int.MaxValue : 1)
                                .ToArray();
                        }
                    )
                    .ToArray();
                return Bind(entry.Transformation, choices, literal =>
                    OnlyPresentActors
                    && Enumerable
                        .Range(0, choices.Length)
                        .Any(parameter => Mentions(literal.Atom, parameter) && !Mentions(atom, parameter))
                );
            });

    private static bool Mentions(Atom atom, int parameter) =>
        atom.First == ~parameter || atom.Second == ~parameter || atom.Third == ~parameter;

    private static bool MayMeet(Need need, Literal effect) =>
        need.HasFormOf(effect)
        && Enumerable
            .Range(0, need.Terms.Length)
            .All(position => effect.Atom[position] < 0 || need.Admits(position, effect.Atom[position]));

    private bool Fits(int term, Sort[] parameterSorts, int entity) =>
        term >= 0 ? term == entity : (parameterSorts[~term] & entities.SortOf(entity)) != 0;

    private ArraySegment<Literal> Charged(ArraySegment<Literal> facts)
    {
        budget.Spend(1 + (4L * facts.Count));
        return facts;
    }

    private int[] OfSort(Sort sorts) =>
        _ofSort.TryGetValue(sorts, out var known) ? known : _ofSort[sorts] = [.. entities.OfSort(sorts)];

    /// <summary>Tries the choices as an odometer does, the precondition's parameters first, and drops a prefix that makes it hopeless.</summary>
    private IEnumerable<Call> Bind(Transformation transformation, int[][] choices, Func<Literal, bool> mustHoldNow)
    {
        var (arguments, next) = (new int[choices.Length], new int[choices.Length + 1]);
        var order = Enumerable
            .Range(0, choices.Length)
            .OrderBy(parameter => !transformation.Precondition.Any(part => Mentions(part.Atom, parameter)))
            .ToArray();
        var completedBy = transformation
            .Precondition.Select(part => (part.Literal, MustHoldNow: mustHoldNow(part.Literal)))
            .ToLookup(part => Array.FindLastIndex(order, parameter => Mentions(part.Literal.Atom, parameter)));
        for (var depth = completedBy[-1].All(part => MayBeTrue(part.Literal)) ? 0 : -1; depth >= 0; )
        {
            budget.Spend(10);
            if (depth == choices.Length)
            {
                if (new Call(transformation, [.. arguments]) is var call && call.FindMisfit(entities) is null)
                {
                    yield return call;
                }

                depth--;
            }
            else if (next[depth] == choices[order[depth]].Length)
            {
                next[depth--] = 0;
            }
            else
            {
                arguments[order[depth]] = choices[order[depth]][next[depth]++];
                depth += completedBy[depth]
                    .All(part =>
                        part.MustHoldNow
                            ? IsTrueNow(part.Literal.Substitute(arguments))
                            : MayBeTrue(part.Literal.Substitute(arguments))
                    )
                    ? 1
                    : 0;
            }
        }
    }

    private bool MayBeTrue(Literal literal)
    {
        if (!_mayBeTrue.TryGetValue(literal, out var may))
        {
            var atom = literal.Atom;
            budget.Spend(20);
            _mayBeTrue[literal] = may =
                atom.FindMisfit(entities) is null
                && atom.Relation switch
                {
                    Relation.True => literal.IsPositive,
                    Relation.Holds => MayInherit(literal),
                    _ when literal.IsPositive => Above(atom.First).Contains(atom.Second),
                    _ => IsTrueNow(literal)
                        || Array.Exists(_effects, entry =>
                            entry.Effect is { IsPositive: false, Atom.IsMembership: true }
                        ),
                };
        }

        return may;
    }
}
