using TrustTools.Biscuit.Datalog;
using TrustTools.Declarations;

namespace TrustTools.Biscuit.Declarations;

/// <summary>An entry of the request line, with the facts of that name that the authorizer states itself.</summary>
internal readonly record struct RequestName(DeclaredName Declared, Predicate[] Stated);

/// <summary>What checking a request or a token needs to know of a declared authorizer, worked out once.</summary>
internal sealed class DeclaredAuthorizer
{
    private readonly HashSet<string> _ownNames = [];

    // Few tokens have a third party's block.
    private readonly Lazy<HashSet<TrustPublicKey>> _trustedKeys;

    public DeclaredAuthorizer(DatalogBlock source, Declaration declaration)
    {
        RefuseOtherSpellings(source, declaration);
        Declaration = declaration;
        _trustedKeys = new(() => ListTrustedKeys(source));
        RequestNames = declaration.HasRequestLine ? ListRequestNames(source, declaration) : [];
        if (declaration.HasTokenLine)
        {
            _ownNames.UnionWith(source.Facts.Select(fact => fact.Name));
            _ownNames.UnionWith(source.Rules.Select(rule => rule.Head.Name));
            _ownNames.ExceptWith(declaration.Token.Select(name => name.Name));
        }
    }

    public Declaration Declaration { get; }

    /// <summary>With time, which is implied. Empty without a request line.</summary>
    public RequestName[] RequestNames { get; }

    /// <summary>
    /// The authority block is, and so is a third party's when any statement of the authorizer trusts its key.
    /// </summary>
    public bool IsTrusted(DatalogBlock block, int index) =>
        index == 0 || (block.ExternalKey is { } key && _trustedKeys.Value.Contains(key));

    /// <summary>Who alone may supply a predicate that a token may not; null when a token may.</summary>
    public string? FindOwner(string predicate)
    {
        var declared = DatalogDeclarations.Find(Declaration, predicate);
        if (declared?.Supplier == Supplier.Request && declared.Name == predicate)
        {
            return "the request";
        }

        return _ownNames.Contains(predicate) ? "the authorizer" : null;
    }

    // Datalog tells letter cases apart, so the declaration would guard a name that the policy never reads.
    private static void RefuseOtherSpellings(DatalogBlock source, Declaration declaration)
    {
        var queries = source.Statements.SelectMany(statement => statement.Queries);
        foreach (var predicate in queries.SelectMany(query => query.Predicates))
        {
            if (declaration.Find(predicate.Name) is { Span: { } span } declared && declared.Name != predicate.Name)
            {
                throw span.Error(
                    Declaration.ErrorId,
                    $"{declared.Name} is declared, but the policy reads {predicate.Name}",
                    "Spell them alike."
                );
            }
        }
    }

    private static RequestName[] ListRequestNames(DatalogBlock source, Declaration declaration)
    {
        var stated = source.Facts.ToLookup(fact => fact.Name);
        List<RequestName> names = [];
        foreach (var declared in declaration.Request)
        {
            if (declared.Name != DatalogDeclarations.Time.Name)
            {
                names.Add(new RequestName(declared, [.. stated[declared.Name]]));
            }
        }

        names.Add(new RequestName(DatalogDeclarations.Time, [.. stated[DatalogDeclarations.Time.Name]]));
        return [.. names];
    }

    private static HashSet<TrustPublicKey> ListTrustedKeys(DatalogBlock source)
    {
        var scopes = source.Statements.SelectMany(statement => statement.Queries).SelectMany(query => query.Scopes);
        return [.. scopes.Concat(source.Scopes).Select(scope => scope.Key).OfType<TrustPublicKey>()];
    }
}
