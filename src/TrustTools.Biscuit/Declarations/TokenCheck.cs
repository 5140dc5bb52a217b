using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Evaluation;
using TrustTools.Biscuit.Syntax;
using TrustTools.Declarations;

namespace TrustTools.Biscuit.Declarations;

/// <summary>
/// Holds a token's trusted blocks to a declaration. The other blocks are left alone: the authorizer sees nothing of
/// what they state.
/// </summary>
/// <param name="standIns">The facts that a simulation gave in place of the token's.</param>
internal sealed class TokenCheck(
    DeclaredAuthorizer authorizer,
    IReadOnlyList<DatalogBlock> blocks,
    IReadOnlyList<Predicate> standIns
)
{
    /// <summary>Why the token is invalid, as far as that shows before any rule has run; null when it is not.</summary>
    public string? FindFault()
    {
        for (var index = 0; index < blocks.Count; index++)
        {
            if (IsTrusted(index) && FindTrespass(index) is { } trespass)
            {
                return trespass;
            }
        }

        return FindFaultInFacts(world: null);
    }

    /// <summary>The same for the facts that the token's rules have derived.</summary>
    public string? FindFaultInDerived(World world) => FindFaultInFacts(world);

    private bool IsTrusted(int block) => block != Origins.AuthorizerIndex && authorizer.IsTrusted(blocks[block], block);

    // A rule counts whether or not it fires, so that a token is not valid for some requests and invalid for others.
    private string? FindTrespass(int index)
    {
        foreach (var fact in blocks[index].Facts)
        {
            if (authorizer.FindOwner(fact.Name) is { } owner)
            {
                return $"block {index} states {DatalogPrinter.Brief(fact)}, but only {owner} may supply {fact.Name}";
            }
        }

        foreach (var head in blocks[index].Rules.Select(rule => rule.Head))
        {
            if (authorizer.FindOwner(head.Name) is { } owner)
            {
                return $"block {index} has a rule for {DatalogPrinter.Brief(head)}, but only {owner} may supply {head.Name}";
            }
        }

        return null;
    }

    /// <param name="world">Null to check the names that no rule derives; otherwise the others are checked.</param>
    private string? FindFaultInFacts(World? world)
    {
        foreach (var declared in authorizer.Declaration.Token)
        {
            if (HasRuleFor(declared) != (world is not null))
            {
                continue;
            }

            var facts = StatedFacts(declared);
            facts.AddRange(world is null ? [] : DerivedFacts(declared, world));
            if (DatalogDeclarations.FindFault(declared, facts) is { } fault)
            {
                return $"the token has {fault}";
            }
        }

        return null;
    }

    private bool HasRuleFor(DeclaredName declared)
    {
        for (var index = 0; index < blocks.Count; index++)
        {
            if (IsTrusted(index) && blocks[index].Rules.Any(rule => rule.Head.Name == declared.Name))
            {
                return true;
            }
        }

        return false;
    }

    private List<Predicate> StatedFacts(DeclaredName declared)
    {
        var facts = standIns.Where(fact => fact.Name == declared.Name).ToList();
        for (var index = 0; index < blocks.Count; index++)
        {
            if (IsTrusted(index))
            {
                facts.AddRange(blocks[index].Facts.Where(fact => fact.Name == declared.Name));
            }
        }

        return facts;
    }

    private IEnumerable<Predicate> DerivedFacts(DeclaredName declared, World world) =>
        world
            .Store.Own.Where(fact =>
                fact.Rule is { } rule && IsTrusted(rule.Block) && fact.Relation.Name.Value == declared.Name
            )
            .Select(fact => fact.ToPredicate());
}
