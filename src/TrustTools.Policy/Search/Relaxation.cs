using TrustTools.Limits;
using TrustTools.Policy.Evaluation;
using TrustTools.Policy.Model;

namespace TrustTools.Policy.Search;

/// <summary>
/// Runs calls as if no effect ever undid another. What cannot come about even so cannot come about at all, and that
/// holds for any number of new names, since one new name of a sort can stand for them all.
/// </summary>
internal sealed class Relaxation : IOutlook
{
    private readonly Evaluator _evaluator;
    private readonly int _firstNewName;
    private readonly Dictionary<int, IReadOnlySet<int>> _above = [];

    // Every grant and membership that could be; every denial and membership that could be; and what survives every
    // removal.
    private State _granting;
    private State _denying;
    private State _stubborn;

    public Relaxation(State initial, IEnumerable<Call> calls, int firstNewName, WorkBudget budget)
    {
        _firstNewName = firstNewName;
        _evaluator = new Evaluator(budget);
        _granting = initial;
        _denying = initial;
        _stubborn = initial;
        var waiting = calls.ToList();

        // Each round runs the calls that have become possible, until one runs none.
        while (waiting.RemoveAll(TryRun) > 0)
        {
            budget.Spend(waiting.Count);
        }
    }

    /// <summary>The calls whose precondition could come to hold.</summary>
    public List<Call> Possible { get; } = [];

    public IReadOnlySet<int> Above(int entity)
    {
        if (!_above.TryGetValue(entity, out var above))
        {
            above = _evaluator.Above(_granting, entity).Entities.ToHashSet();
            _above[entity] = above;
        }

        return above;
    }

    public bool MayInherit(Literal holds) => _evaluator.Inherits(holds.IsPositive ? _granting : _denying, holds);

    public bool MayBeTrue(Literal literal) =>
        literal switch
        {
            { Atom.Relation: Relation.Holds } => MayInherit(literal) && !IsOverriddenForGood(literal),

            // A new group contains itself, but here it also stands for two different ones.
            { Atom.Relation: Relation.Contained, IsPositive: false } when literal.Atom.First >= _firstNewName =>
                _stubborn.States(literal),
            _ => _evaluator.Evaluate(literal.IsPositive ? _granting : _stubborn, literal).Answer == Answer.True,
        };

    public bool IsOverriddenForGood(Literal literal) =>
        literal is { IsPositive: true, Atom.Relation: Relation.Holds }
        && _evaluator.Inherits(_stubborn, literal.Negated);

    private bool TryRun(Call call)
    {
        if (!Array.TrueForAll(call.Precondition, part => MayBeTrue(part.Literal)))
        {
            return false;
        }

        foreach (var effect in call.Effects)
        {
            if (effect.IsPositive)
            {
                _granting = _granting.Write(effect);
            }

            if (effect.IsPositive == effect.Atom.IsMembership)
            {
                _denying = _denying.Write(effect);
            }
            else
            {
                _stubborn = _stubborn.Write(effect);
            }
        }

        Possible.Add(call);
        return true;
    }
}
