using System.Text;
using CsCheck;
using Org.BouncyCastle.Asn1;
using Org.BouncyCastle.Asn1.Pkcs;
using Org.BouncyCastle.Asn1.X509;
using TrustTools.Keys;
using static TrustTools.Tests.Keys.KeySamples;

namespace TrustTools.Tests.Keys;

public class KeyFormatTests
{
    private static readonly TrustPrivateKey Sample = Of(TrustKeyAlgorithm.Ed25519);

    [Theory]
    [MemberData(nameof(Algorithms), MemberType = typeof(KeySamples))]
    public void Every_format_reads_back(TrustKeyAlgorithm algorithm)
    {
        var key = Of(algorithm);
        foreach (var format in FormatsOf(algorithm))
        {
            Assert.Equal(
                key.ExportSecret(),
                KeyReader.Default.Read(KeyWriter.Write(new(key), format)).Single().Private!.ExportSecret()
            );
            var publicOnly = KeyReader.Default.Read(KeyWriter.Write(new(key.PublicKey), format)).Single();
            Assert.Equal((key.PublicKey, null), (publicOnly.Public, publicOnly.Private));
        }
    }

    [Theory]
    [MemberData(nameof(Algorithms), MemberType = typeof(KeySamples))]
    public void Damage_gives_a_key_or_an_error_of_ours(TrustKeyAlgorithm algorithm)
    {
        var files = FormatsOf(algorithm)
            .SelectMany(format =>
                new[]
                {
                    KeyWriter.Write(new(Of(algorithm)), format),
                    KeyWriter.Write(new(Of(algorithm).PublicKey), format),
                }
            )
            .ToArray();
        Gen.Select(Gen.Int[0, files.Length - 1].Select(index => files[index]), Gen.Int[0, 9999], Gen.Byte, Gen.Bool)
            .Sample(
                (file, place, value, truncate) =>
                {
                    var at = place % file.Length;
                    var error = Record.Exception(() =>
                        KeyReader.Default.Read(truncate ? file[..at] : [.. file[..at], value, .. file[(at + 1)..]])
                    );
                    return error is null or TrustException;
                },
                seed: "0000000000aa",
                iter: 400,
                threads: 1
            );
    }

    [Fact]
    public void Text_formats_survive_editors_and_shells()
    {
        foreach (var format in Enum.GetValues<KeyFormat>().Except([KeyFormat.Der]))
        {
            var text =
                "\r\n  " + Encoding.UTF8.GetString(KeyWriter.Write(new(Sample), format)).Replace("\n", " \r\n  ");
            Assert.All([Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode], encoding =>
                Assert.Equal(
                    Sample.PublicKey,
                    KeyReader.Default.Read([.. encoding.Preamble, .. encoding.GetBytes(text)]).Single().Public
                )
            );
        }
    }

    [Fact]
    public void KeyNote_text_ignores_the_case_of_its_prefix_and_is_strict_about_its_data()
    {
        var key = Of(TrustKeyAlgorithm.Rsa).PublicKey;
        Assert.Equal(key, KeyNoteKeyText.TryParse(key.Text.ToUpperInvariant())!.Public);
        Assert.Equal(
            key,
            KeyReader
                .Default.Read(
                    $"# a \"comment\"\n{KeyNoteKeyText.Quote(KeyNoteKeyText.Format(key, KeyNoteEncoding.Base64))} # more\n"
                )
                .Single()
                .Public
        );
        Assert.Null(KeyNoteKeyText.TryParse("alice"));
        Assert.Equal("InvalidKey", ErrorOf(() => KeyNoteKeyText.TryParse(key.Text + "00")));
        Assert.Equal("InvalidKey", ErrorOf(() => KeyNoteKeyText.TryParse(key.Text.Replace(":3082", ":308300"))));
    }

    [Fact]
    public void A_JWK_must_agree_with_itself()
    {
        var jwk = JsonWebKeys.Write(new(Sample));
        var otherSeed = Convert.ToBase64String(new byte[32]);
        Assert.Equal(
            "InvalidKey",
            ErrorOf(() => KeyReader.Default.Read(jwk.Replace("\"d\":", $"\"d\": \"{otherSeed}\", \"old\":")))
        );
        Assert.Equal(
            "InvalidKey",
            ErrorOf(() => KeyReader.Default.Read(jwk.Replace("\"d\":", "\"kty\": \"OKP\", \"d\":")))
        );
    }

    [Fact]
    public void Size_count_and_password_rounds_are_limited()
    {
        var costly = new EncryptedPrivateKeyInfo(
            new AlgorithmIdentifier(
                PkcsObjectIdentifiers.PbeWithShaAnd3KeyTripleDesCbc,
                new PbeParameter(new byte[8], int.MaxValue)
            ),
            new byte[64]
        );
        Assert.Equal(
            "LimitExceeded",
            ErrorOf(() => new KeyReader("password").Read(costly.GetEncoded(Asn1Encodable.Der)))
        );
        Assert.Equal("LimitExceeded", ErrorOf(() => KeyReader.Default.Read(new string(' ', KeyReader.MaxBytes + 1))));
        Assert.Equal(
            "LimitExceeded",
            ErrorOf(() =>
                KeyReader.Default.Read(string.Join('\n', Enumerable.Repeat(Sample.PublicKey, KeyReader.MaxKeys + 1)))
            )
        );
    }

    // Each would take minutes or hours to derive a key for.
    [Theory]
    [InlineData("key-length")]
    [InlineData("negative-rounds")]
    public void The_limit_on_password_rounds_cannot_be_evaded(string file) =>
        Assert.Equal(
            "InvalidKey",
            ErrorOf(() =>
                new KeyReader("password").Read(Fuzz.Samples.Files("tests/Data/fuzz/keys/file", file).Single())
            )
        );

    [Fact]
    public void Deep_nesting_does_not_overflow_the_stack()
    {
        const int depth = 100_000;
        byte[] pfx =
        [
            0x30,
            0x80,
            2,
            1,
            3,
            .. Enumerable.Repeat<byte[]>([0x30, 0x80], depth).SelectMany(pair => pair),
            .. new byte[2 * (depth + 1)],
        ];
        Assert.Equal("InvalidKey", ErrorOf(() => KeyReader.Default.Read(pfx)));
        Assert.Equal("InvalidKey", ErrorOf(() => KeyReader.Default.Read("{\"a\":" + new string('[', depth))));
    }

    [Theory]
    [InlineData("\"key_id\": -1", "key_id")]
    [InlineData("\"key_id\": \"1\"", "key_id")]
    [InlineData("\"key_id\": 1, \"key_id\": 2", "more than once")]
    [InlineData("\"key_id\": 1, \"expires_at\": \"2030-01-01T00:00:00\"", "zone")]
    [InlineData("\"key_id\": 1, \"expires_at\": 1893456000", "expires_at")]
    [InlineData("\"key_id\": 1, \"issuer\": \"\\ud800\"", "Unicode")]
    public void A_bad_key_set_entry_is_named(string members, string cause)
    {
        var error = Assert.Throws<TrustException>(() =>
            WebKeySet.Read(
                $$"""[{"algorithm": "ed25519", "key_bytes": "{{Convert.ToHexString(Sample.PublicKey.Bytes)}}", {{members}}}]"""
            )
        );
        Assert.Matches($"^Entry 1: .*{cause}", error.Message);
    }

    private static IEnumerable<KeyFormat> FormatsOf(TrustKeyAlgorithm algorithm) =>
        Enum.GetValues<KeyFormat>().Where(format => (algorithm, format) != (TrustKeyAlgorithm.Dsa, KeyFormat.Jwk));
}
