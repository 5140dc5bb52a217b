using System.Security.Cryptography;
using System.Text;
using TrustTools.IO;

namespace TrustTools.Keys;

internal enum KeyFormat
{
    Text,
    Pem,
    Der,
    Jwk,
    KeyNote,
}

internal static class KeyWriter
{
    /// <summary>The content of a key file. Text formats end with a newline.</summary>
    public static byte[] Write(LoadedKey key, KeyFormat format, string? password = null)
    {
        if (password is not null && (key.Private is null || format is not (KeyFormat.Pem or KeyFormat.Der)))
        {
            throw TrustException.InvalidArgument(
                key.Private is null
                    ? "-Password protects private keys, but this is a public key."
                    : $"The {format} format cannot be protected by a password; use Pem or Der."
            );
        }

        var content =
            format == KeyFormat.Der
                ? WriteDer(key, password)
                : Encoding.UTF8.GetBytes(WriteText(key, format, password) + "\n");
        OutputLimit.Require("The key", content.Length, KeyReader.MaxBytes);
        return content;
    }

    private static string WriteText(LoadedKey key, KeyFormat format, string? password) =>
        format switch
        {
            KeyFormat.Pem => PemEncoding.WriteString(PemLabel(key, password), WriteDer(key, password)),
            KeyFormat.Jwk => JsonWebKeys.Write(key),
            KeyFormat.KeyNote => KeyNoteKeyText.Quote(
                key.Private is null ? KeyNoteKeyText.Format(key.Public) : KeyNoteKeyText.Format(key.Private)
            ),
            _ => key.Private is null ? key.Public.Text : KeyText.Format(key.Private),
        };

    private static string PemLabel(LoadedKey key, string? password)
    {
        if (key.Private is null)
        {
            return "PUBLIC KEY";
        }

        return password is null ? "PRIVATE KEY" : "ENCRYPTED PRIVATE KEY";
    }

    private static byte[] WriteDer(LoadedKey key, string? password)
    {
        if (key.Private is null)
        {
            return PublicKeyDer.Write(key.Public);
        }

        var plain = PrivateKeyDer.Write(key.Private);
        return password is null ? plain : ProtectedKeys.Encrypt(plain, password);
    }
}
