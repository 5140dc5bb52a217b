using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Doubts;

namespace TrustTools.Biscuit.Analysis.Types;

internal static class VariableColumns
{
    /// <summary>Each variable of a predicate, with the column in which it stands.</summary>
    public static IEnumerable<(VariableTerm Variable, Column Column)> Of(Predicate predicate)
    {
        for (var i = 0; i < predicate.Terms.Length; i++)
        {
            if (predicate.Terms[i] is VariableTerm variable)
            {
                yield return (variable, Column.Of(predicate, i));
            }
        }
    }
}
