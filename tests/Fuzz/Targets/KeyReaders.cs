#nullable enable
using System.Security.Cryptography;
using TrustTools.Keys;

namespace TrustTools.Fuzz;

/// <summary>Most seeds are files. The protected ones have the password "fuzz" and one round of derivation.</summary>
internal static class KeyReaders
{
    private static readonly KeyReader Keys = new("fuzz", (TrustKeyAlgorithm.P256, false));

    public static Reader[] All() =>
        [
            new(
                "file",
                content => Use(Keys.Read(content)),
                () =>
                    [
                        .. Samples.Files("tests/Data/keys", "*.p*.*"),
                        .. Samples
                            .Texts("tests/Data/keys", "?sa.*.pem")
                            .Select(pem => Convert.FromBase64String(pem[PemEncoding.Find(pem).Base64Data])),
                        Samples.P256Key.PublicKey.Bytes.ToArray(),
                    ]
            ),
            Reader.OfText(
                "text",
                text => Use(Keys.Read(text)),
                () =>
                    [
                        $"# note\n{Samples.Key.PublicKey}\r\n{Samples.P256Key.PublicKey}",
                        $$"""{"keys":[{{Samples.Texts("tests/Data/keys", "p256.public.jwk").Single()}}]}""",
                    ]
            ),
            Reader.OfText(
                "key-set",
                text => WebKeySet.Write(WebKeySet.Read(text)),
                () => Samples.Texts("tests/Data/keys", "set.json")
            ),
            // These are mutated beneath their base64. There is no password, or most of the time would go to rounds of bcrypt.
            new(
                "openssh-private",
                content => Use(KeyReader.Default.Read(PemEncoding.WriteString(OpenSshKeys.PemLabel, content))),
                () => []
            ),
            new(
                "openssh-public",
                content => Use(Keys.Read($"ssh-ed25519 {Convert.ToBase64String(content)} note")),
                () => []
            ),
        ];

    private static void Use(IReadOnlyList<LoadedKey> keys)
    {
        var key = keys[0];
        _ = (key.Public.Fingerprint, key.Public.KeySize, key.Public.Verify([], new byte[64]));
        Expect.Stable(key.Public.Text, text => Keys.Read(text)[0].Public.Text);
        foreach (var format in Enum.GetValues<KeyFormat>())
        {
            Expect.Try(() => KeyWriter.Write(key, format));
        }

        if (key.Private is { } secret)
        {
            Expect.Try(() =>
                Expect.That(
                    key.Public.Verify("data"u8, secret.Sign("data"u8)),
                    "an imported key verifies its own signature"
                )
            );
        }
    }
}
