using TrustTools.Biscuit.Datalog;
using TrustTools.Declarations;

namespace TrustTools.Biscuit.Declarations;

/// <summary>An entry of the request line, with the facts of that name that the authorizer states itself.</summary>
internal readonly record struct RequestName(DeclaredName Declared, Predicate[] Stated);

/// <summary>What checking a request or a token needs to know of a declared authorizer, worked out once.</summary>
internal sealed class DeclaredAuthorizer
{
    private readonly HashSet<string> _requestNames = [];
    private readonly HashSet<string> _ownNames = [];
    private readonly HashSet<TrustPublicKey> _trustedKeys = [];

    public DeclaredAuthorizer(DatalogBlock source, Declaration declaration)
    {
        Declaration = declaration;
        if (declaration.HasRequestLine)
        {
            var names = declaration
                .Request.Where(name => name.Name != DatalogDeclarations.Time.Name)
                .Append(DatalogDeclarations.Time);
            RequestNames =
            [
                .. names.Select(name => new RequestName(
                    name,
                    Array.FindAll(source.Facts, fact => fact.Name == name.Name)
                )),
            ];
            _requestNames.UnionWith(RequestNames.Select(name => name.Declared.Name));
        }

        if (declaration.HasTokenLine)
        {
            _ownNames.UnionWith(source.Facts.Select(fact => fact.Name));
            _ownNames.UnionWith(source.Rules.Select(rule => rule.Head.Name));
            _ownNames.ExceptWith(declaration.Token.Select(name => name.Name));
        }

        var scopes = source.Statements.SelectMany(statement => statement.Queries).SelectMany(query => query.Scopes);
        _trustedKeys.UnionWith(scopes.Concat(source.Scopes).Select(scope => scope.Key).OfType<TrustPublicKey>());
    }

    public Declaration Declaration { get; }

    /// <summary>With time, which is implied. Empty without a request line.</summary>
    public RequestName[] RequestNames { get; } = [];

    /// <summary>
    /// The authority block is, and so is a third party's when any statement of the authorizer trusts its key.
    /// </summary>
    public bool IsTrusted(DatalogBlock block, int index) =>
        index == 0 || (block.ExternalKey is { } key && _trustedKeys.Contains(key));

    /// <summary>Who alone may supply a predicate that a token may not; null when a token may.</summary>
    public string? FindOwner(string predicate)
    {
        if (_requestNames.Contains(predicate))
        {
            return "the request";
        }

        return _ownNames.Contains(predicate) ? "the authorizer" : null;
    }
}
