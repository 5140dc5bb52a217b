using TrustTools.Limits;
using TrustTools.Policy.Evaluation;
using TrustTools.Policy.Model;

namespace TrustTools.Policy.Search;

/// <summary>
/// Finds the calls that meet a need, judging from the transformations' text alone what could come about.
/// </summary>
internal sealed class Grounder(PolicyModel policy, EntityTable entities, WorkBudget budget) : IOutlook
{
    private const int StepsPerGroup = 4;
    private const int StepsPerEffectScan = 10;
    private const long StepsPerFact = 4;
    private const int StepsPerChoice = 10;
    private const int StepsPerLiteral = 20;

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
    /// Fills a parameter that the need leaves free, such as who acts, only with entities that meet the precondition
    /// already. That is far fewer calls, but misses sequences in which someone first gains the standing to act.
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

        var above = new HashSet<int> { entity };
        var pending = new Queue<int>([entity]);
        var family = entities.SortOf(entity).Family();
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
                budget.Spend(StepsPerGroup);
                pending.Enqueue(group);
            }

            budget.Spend(StepsPerEffectScan + _effects.Length);
        }

        _above[entity] = above;
        return above;
    }

    public bool MayInherit(Literal holds)
    {
        var need = new Need(
            false,
            holds.IsPositive,
            [Above(holds.Atom.First), Above(holds.Atom.Second), Above(holds.Atom.Third)]
        );
        budget.Spend(StepsPerEffectScan + _effects.Length);
        return Array.Exists(_effects, entry => MayMeet(need, entry.Effect))
            || need.Terms[0]!.Any(subject => Charged(policy.Initial.At(subject, Direction.Held)).Any(need.IsMetBy));
    }

    public IEnumerable<Call> CallsMeeting(Need need) =>
        _effects
            .Where(entry => MayMeet(need, entry.Effect))
            .SelectMany(entry => CallsMeeting(need, entry.Transformation, entry.Sorts, entry.Effect.Atom));

    private IEnumerable<Call> CallsMeeting(Need need, Transformation transformation, Sort[] sorts, Atom effect)
    {
        var parameters = Enumerable.Range(0, sorts.Length);
        var choices = parameters.Select(ChoicesFor).ToArray();
        return Bind(transformation, choices, MustHoldNow);

        bool MustHoldNow(Literal literal) =>
            OnlyPresentActors
            && parameters.Any(parameter => Mentions(literal.Atom, parameter) && !Mentions(effect, parameter));

        int[] ChoicesFor(int parameter)
        {
            var positions = Enumerable
                .Range(0, effect.Arity)
                .Where(position => effect[position] == ~parameter)
                .ToArray();
            var needed = positions.Select(position => need.Terms[position]).FirstOrDefault(set => set is not null);
            var pool = needed?.ToArray() ?? OfSort(sorts[parameter]);
            budget.Spend(pool.Length);
            var fitting = pool.Where(entity =>
                (entities.SortOf(entity) & sorts[parameter]) != 0
                && Array.TrueForAll(positions, position => need.Admits(position, entity))
            );

            // A parameter that the transformation never mentions needs only one value.
            var isUsed = transformation.Literals.Any(literal => Mentions(literal.Atom, parameter));
            return [.. isUsed ? fitting : fitting.Take(1)];
        }
    }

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
        budget.Spend(1 + (StepsPerFact * facts.Count));
        return facts;
    }

    private int[] OfSort(Sort sorts)
    {
        if (!_ofSort.TryGetValue(sorts, out var members))
        {
            members = [.. entities.OfSort(sorts)];
            _ofSort[sorts] = members;
        }

        return members;
    }

    /// <summary>
    /// Tries the choices as an odometer does, the precondition's parameters first, and drops a prefix that makes it
    /// hopeless.
    /// </summary>
    private IEnumerable<Call> Bind(Transformation transformation, int[][] choices, Func<Literal, bool> mustHoldNow)
    {
        var arguments = new int[choices.Length];
        var next = new int[choices.Length + 1];
        var order = Enumerable
            .Range(0, choices.Length)
            .OrderBy(parameter => !transformation.Precondition.Any(part => Mentions(part.Atom, parameter)))
            .ToArray();
        var completedBy = transformation
            .Precondition.Select(part => (part.Literal, MustHoldNow: mustHoldNow(part.Literal)))
            .ToLookup(part => Array.FindLastIndex(order, parameter => Mentions(part.Literal.Atom, parameter)));

        // The parts under -1 mention no parameter.
        if (!completedBy[-1].All(part => MayBeTrue(part.Literal)))
        {
            yield break;
        }

        var depth = 0;
        while (depth >= 0)
        {
            budget.Spend(StepsPerChoice);
            if (depth == choices.Length)
            {
                var call = new Call(transformation, [.. arguments]);
                if (call.FindMisfit(entities) is null)
                {
                    yield return call;
                }

                depth--;
            }
            else if (next[depth] == choices[order[depth]].Length)
            {
                next[depth] = 0;
                depth--;
            }
            else
            {
                arguments[order[depth]] = choices[order[depth]][next[depth]];
                next[depth]++;
                var isHopeful = completedBy[depth]
                    .All(part =>
                        part.MustHoldNow
                            ? IsTrueNow(part.Literal.Substitute(arguments))
                            : MayBeTrue(part.Literal.Substitute(arguments))
                    );
                if (isHopeful)
                {
                    depth++;
                }
            }
        }
    }

    private bool MayBeTrue(Literal literal)
    {
        if (!_mayBeTrue.TryGetValue(literal, out var may))
        {
            var atom = literal.Atom;
            budget.Spend(StepsPerLiteral);
            may =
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
            _mayBeTrue[literal] = may;
        }

        return may;
    }
}
