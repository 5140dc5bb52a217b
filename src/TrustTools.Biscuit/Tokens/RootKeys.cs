using System.Globalization;
using TrustTools.Biscuit.Wire;
using TrustTools.Text;

namespace TrustTools.Biscuit.Tokens;

/// <summary>The keys that a verifier accepts as roots. A numeric key id takes part in rotation; any other is only a label.</summary>
internal sealed class RootKeys
{
    private readonly TrustPublicKey[] _keys;

    public RootKeys(IReadOnlyList<TrustPublicKey> keys)
    {
        foreach (var key in keys)
        {
            _ = Messages.AlgorithmNumber(key);
        }

        _keys = [.. keys];
    }

    public static uint? NumericId(TrustPublicKey key) =>
        uint.TryParse(key.Id, NumberStyles.None, CultureInfo.InvariantCulture, out var id) ? id : null;

    /// <summary>Verifies the whole chain and returns the root key that signed it.</summary>
    public TrustPublicKey Verify(SignatureChain chain, DateTimeOffset now)
    {
        var candidates = Array.FindAll(_keys, key =>
            chain.RootKeyId is null || NumericId(key) is not { } id || id == chain.RootKeyId
        );
        if (candidates.Length == 0)
        {
            throw SignatureChain.BadSignature(
                $"the token names root key id {chain.RootKeyId}, but the keys given have ids {Display.Shorten(Display.List(_keys.Select(key => key.Id!)))}"
            );
        }

        var root = Array.Find(candidates, key => !IsExpired(key) && chain.IsSignedBy(key))
            ?? Array.Find(candidates, key => IsExpired(key) && chain.IsSignedBy(key))
            ?? throw SignatureChain.BadSignature(
                $"the token was not signed by {Describe(candidates, chain.RootKeyId)}: it has a different root key, or its authority block was altered"
            );
        if (IsExpired(root))
        {
            throw new TrustException(
                "KeyExpired",
                FailureKind.Security,
                $"the token's root key{(root.Id is null ? "" : $" (id {root.Id})")} expired at {Display.Time(root.ExpiresAt!.Value)}"
            );
        }

        chain.VerifyLinks();
        return root;

        bool IsExpired(TrustPublicKey key) => key.ExpiresAt < now;
    }

    private static string Describe(TrustPublicKey[] candidates, uint? rootKeyId) =>
        candidates switch
        {
            [var only] when rootKeyId is not null && NumericId(only) is not null => $"the root key with id {rootKeyId}",
            [_] => "the root key given",
            _ => $"any of the {candidates.Length} root keys given",
        };
}
