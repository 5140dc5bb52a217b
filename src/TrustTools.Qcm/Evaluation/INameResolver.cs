using TrustTools.Qcm.Model;

namespace TrustTools.Qcm.Evaluation;

/// <summary>Gives names their values.</summary>
internal interface INameResolver
{
    /// <param name="owner">Null for the local program.</param>
    /// <param name="filter">The elements that are wanted, or null for all.</param>
    SetValue Resolve(TrustPublicKey? owner, SetName name, Filter? filter);
}
