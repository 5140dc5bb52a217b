using TrustTools.Biscuit.Datalog;

namespace TrustTools.Biscuit.Doubts;

/// <summary>One position in the facts of one name and number of terms.</summary>
internal readonly record struct Column(string Name, int Arity, int Position)
{
    public static Column Of(Predicate predicate, int position) => new(predicate.Name, predicate.Terms.Length, position);
}
