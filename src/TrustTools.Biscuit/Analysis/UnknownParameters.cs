using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Syntax;

namespace TrustTools.Biscuit.Analysis;

/// <summary>Stands in for the <c>{name}</c> parameters, whose values a file alone does not tell.</summary>
internal sealed class UnknownParameters : IParameterSource
{
    private readonly HashSet<Term> _standIns = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<string, TrustPublicKey> _keys = [];

    public Term FindTerm(string name)
    {
        var standIn = new StringTerm($"{{{name}}}");
        _standIns.Add(standIn);
        return standIn;
    }

    public TrustPublicKey FindKey(string name)
    {
        if (!_keys.TryGetValue(name, out var key))
        {
            key = TrustPrivateKey.Generate(TrustKeyAlgorithm.Ed25519).PublicKey;
            _keys[name] = key;
        }

        return key;
    }

    public bool IsStandIn(Term term) => _standIns.Contains(term);
}
