using System.Text;
using Google.Protobuf;
using TrustTools.Text;

namespace TrustTools.Biscuit.Wire;

/// <summary>Bytes that do not follow the format. The message is a phrase; callers say what was being read.</summary>
internal sealed class MalformedException(string problem) : Exception(problem);

/// <summary>Strict reading of the pieces that all messages share.</summary>
internal static class Messages
{
    /// <summary>Base64 takes four characters for three bytes; the rest is room for white space.</summary>
    public const int MaxCharactersPerByte = 2;

    // The algorithms' numbers on the wire.
    public const int Ed25519 = 0;
    private const int P256 = 1;

    private const int Ed25519KeyLength = 32;
    private const int CompressedP256KeyLength = 33;

    /// <summary>Runs a reader, and turns its complaint into an error that names what was read.</summary>
    public static T Read<T>(string errorId, string what, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (MalformedException error)
        {
            throw new TrustException(errorId, FailureKind.InvalidData, $"{what} is malformed: {error.Message}");
        }
    }

    /// <summary>The bytes of a message given as base64 text.</summary>
    public static byte[] FromText(ReadOnlySpan<char> text, int maxBytes)
    {
        if (text.Length > (long)MaxCharactersPerByte * maxBytes)
        {
            throw TooLarge(maxBytes);
        }

        return Base64Text.TryDecode(text) ?? throw new MalformedException(Base64Text.Problem(text));
    }

    /// <summary>The bytes of a message that may be raw or the content of a text file.</summary>
    public static byte[] FromRawOrText(byte[] bytes, int maxBytes) =>
        TextDecoder.TryDecode(bytes) is { } text ? FromText(text, maxBytes) : bytes;

    public static T Parse<T>(MessageParser<T> parser, ReadOnlySpan<byte> bytes, int maxBytes = int.MaxValue)
        where T : IMessage<T>
    {
        try
        {
            return bytes.Length <= maxBytes ? parser.ParseFrom(bytes) : throw TooLarge(maxBytes);
        }
        catch (InvalidProtocolBufferException error)
        {
            // The library has one exception type for every fault. Its text only chooses the wording of the refusal.
            throw new MalformedException(
                error.Message.Contains("nesting")
                    ? "its values or closures are nested deeper than the format's limit of about 45 levels"
                    : "its bytes are cut short, damaged or of another format"
            );
        }
    }

    // The library leaves proto2's required fields unchecked.
    public static T Required<T>(T? field, string name)
        where T : class => field ?? throw Missing(name);

    public static MalformedException Missing(string name) => new($"{name} is missing");

    public static string ReadText(ByteString bytes)
    {
        try
        {
            return TextDecoder.Utf8.GetString(bytes.Span);
        }
        catch (DecoderFallbackException)
        {
            throw new MalformedException("a string is not valid UTF-8");
        }
    }

    public static int AlgorithmNumber(TrustPublicKey key) =>
        key.Algorithm switch
        {
            TrustKeyAlgorithm.Ed25519 => Ed25519,
            TrustKeyAlgorithm.P256 => P256,
            _ => throw new TrustException(
                "UnsupportedKey",
                FailureKind.InvalidArgument,
                $"Biscuit uses Ed25519 and P-256 keys, not {key.Algorithm}."
            ),
        };

    /// <summary>Throws for a key whose algorithm the format has no number for.</summary>
    public static void RequireSupported(TrustPublicKey key) => _ = AlgorithmNumber(key);

    public static KeyMessage WriteKey(TrustPublicKey key) =>
        new() { Algorithm = AlgorithmNumber(key), Key = ByteString.CopyFrom(key.Bytes) };

    public static TrustPublicKey ReadKey(KeyMessage? message)
    {
        // One encoding for each key, so that a signed key cannot be rewritten.
        var algorithm = message switch
        {
            null or { HasAlgorithm: false } => throw Missing("a public key or its algorithm"),
            { Algorithm: Ed25519, Key.Length: Ed25519KeyLength } => TrustKeyAlgorithm.Ed25519,
            { Algorithm: P256, Key.Length: CompressedP256KeyLength } => TrustKeyAlgorithm.P256,
            _ => throw new MalformedException("a public key has an unknown algorithm or the wrong length"),
        };
        try
        {
            return TrustPublicKey.FromBytes(algorithm, message.Key.Span);
        }
        catch (TrustException)
        {
            throw new MalformedException("a public key is not valid");
        }
    }

    private static MalformedException TooLarge(int maxBytes) =>
        new($"it is larger than the limit of {Display.Count(maxBytes, "byte")}");
}
