using TrustTools.Biscuit.Datalog;

namespace TrustTools.Biscuit.Doubts;

/// <summary>A predicate's name and its number of terms.</summary>
internal sealed record FactShape(string Name, int Arity)
{
    public static FactShape Of(Predicate predicate) => new(predicate.Name, predicate.Terms.Length);
}
