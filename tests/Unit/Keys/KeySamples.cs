using System.Collections.Concurrent;

namespace TrustTools.Tests.Keys;

internal static class KeySamples
{
    private static readonly ConcurrentDictionary<TrustKeyAlgorithm, TrustPrivateKey> Keys = new();

    public static TrustPrivateKey Of(TrustKeyAlgorithm algorithm) =>
        Keys.GetOrAdd(algorithm, _ =>
            TrustPrivateKey.Generate(algorithm, algorithm == TrustKeyAlgorithm.Rsa ? 2048 : null)
        );

    public static TheoryData<TrustKeyAlgorithm> Algorithms() => [.. Enum.GetValues<TrustKeyAlgorithm>()];

    public static string ErrorOf(Func<object> action) => Assert.Throws<TrustException>(action).ErrorId;
}
