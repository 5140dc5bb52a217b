using Google.Protobuf.Collections;

namespace TrustTools.Biscuit.Wire;

internal static class RepeatedFields
{
    /// <summary>A token has many short lists, for which LINQ's iterators cost more than the items.</summary>
    public static TResult[] Map<T, TResult>(this RepeatedField<T> items, Func<T, TResult> convert)
    {
        var results = items.Count == 0 ? [] : new TResult[items.Count];
        for (var i = 0; i < results.Length; i++)
        {
            results[i] = convert(items[i]);
        }

        return results;
    }
}
