using TrustTools.Biscuit.Datalog;

namespace TrustTools.Biscuit.Evaluation;

/// <summary>Resolves <c>trusting</c> clauses against the blocks of one token.</summary>
internal sealed class TrustScopes
{
    private readonly Dictionary<TrustPublicKey, Origins> _signedBy = [];
    private readonly Dictionary<Query, Origins> _resolved = new(ReferenceEqualityComparer.Instance);
    private readonly Origins[] _blockDefaults;

    public TrustScopes(IReadOnlyList<DatalogBlock> blocks)
    {
        for (var i = 0; i < blocks.Count; i++)
        {
            if (blocks[i].ExternalKey is { } key)
            {
                _signedBy[key] = _signedBy.GetValueOrDefault(key) | Origins.Of(i);
            }
        }

        _blockDefaults =
        [
            Resolve([], Origins.AuthorizerIndex),
            .. blocks.Select((block, index) => Resolve(block.Scopes, index)),
        ];
    }

    /// <summary>
    /// A query's own clause replaces its block's, which replaces the default. A clause is resolved once, as a holder
    /// can make it long.
    /// </summary>
    public Origins TrustedBy(Query query, int block)
    {
        if (query.Scopes.Length == 0)
        {
            return _blockDefaults[block + 1];
        }

        if (!_resolved.TryGetValue(query, out var trusted))
        {
            trusted = Resolve(query.Scopes, block);
            _resolved[query] = trusted;
        }

        return trusted;
    }

    private Origins Resolve(Scope[] scopes, int block)
    {
        var trusted = Origins.Of(Origins.AuthorizerIndex) | Origins.Of(block);
        foreach (var scope in scopes.Length > 0 ? scopes : [new Scope(ScopeKind.Authority)])
        {
            trusted |= scope.Kind switch
            {
                ScopeKind.Authority => Origins.Of(0),
                ScopeKind.Previous => Origins.UpTo(block),
                _ => _signedBy.GetValueOrDefault(scope.Key!),
            };
        }

        return trusted;
    }
}
