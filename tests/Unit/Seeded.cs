using CsCheck;

namespace TrustTools.Tests;

internal static class Seeded
{
    public static Gen<T> Pick<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(index => values[index]);

    /// <summary>Checks the same generated inputs on every run. CsCheck's own seed fixes only the first of them.</summary>
    public static void Check<T>(this Gen<T> generator, int count, Action<T> assert, ulong seed = 2704)
    {
        var random = new PCG(1, seed);
        for (var i = 0; i < count; i++)
        {
            var input = generator.Generate(random, null, out _);
            try
            {
                assert(input);
            }
            catch (Exception error)
            {
                throw new InvalidOperationException($"Generated input {i} failed:\n{input}", error);
            }
        }
    }
}
