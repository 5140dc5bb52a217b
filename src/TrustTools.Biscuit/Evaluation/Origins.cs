using System.Numerics;
using TrustTools.Biscuit.Datalog;
using TrustTools.Text;

namespace TrustTools.Biscuit.Evaluation;

/// <summary>A set of block indexes: those a fact depends on, or those a query trusts.</summary>
internal readonly record struct Origins(BigInteger Bits)
{
    /// <summary>The authorizer's stand-in for a block index.</summary>
    public const int AuthorizerIndex = -1;

    // Nearly every token has so few blocks that BigInteger's arithmetic can be skipped.
    public static Origins Of(int block) => new(block < 30 ? 1 << (block + 1) : BigInteger.One << (block + 1));

    /// <summary>The authorizer and every block up to and including this one.</summary>
    public static Origins UpTo(int block) => new((BigInteger.One << (block + 2)) - 1);

    public static string NameOf(int block) => block == AuthorizerIndex ? "the authorizer" : $"block {block}";

    public static Origins operator |(Origins left, Origins right) => left == right ? left : new(left.Bits | right.Bits);

    public bool IsWithin(Origins trusted) => (Bits | trusted.Bits) == trusted.Bits;

    public Origins Except(Origins other) => new(Bits & ~other.Bits);

    public IEnumerable<int> Indexes()
    {
        var bits = Bits;
        return Enumerable
            .Range(AuthorizerIndex, (int)bits.GetBitLength())
            .Where(block => !(bits >> (block + 1)).IsEven);
    }

    public override string ToString() => Display.List(Indexes().Select(NameOf));
}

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

    /// <summary>A query's own clause replaces its block's, which replaces the default. A clause is resolved once, as a holder can make it long.</summary>
    public Origins TrustedBy(Query query, int block) =>
        query.Scopes.Length == 0 ? _blockDefaults[block + 1]
        : _resolved.TryGetValue(query, out var known) ? known
        : _resolved[query] = Resolve(query.Scopes, block);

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
