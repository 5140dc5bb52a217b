using System.Security.Cryptography;
using System.Text;
using Google.Protobuf;
using TrustTools.Qcm.Model;
using TrustTools.Qcm.Syntax;

namespace TrustTools.Qcm.Wire;

/// <summary>A payload whose signature has been verified with the key that it names as its issuer.</summary>
internal sealed record Envelope(
    SignedMessage Signed,
    PayloadMessage Payload,
    TrustPublicKey Issuer,
    DateTimeOffset IssuedAt,
    DateTimeOffset ExpiresAt
)
{
    public const uint Version = 1;
    public const int MaxBytes = 64 * 1024 * 1024;

    private const int NameDigestBytes = 16;

    public static SignedMessage Sign(
        TrustPrivateKey key,
        PayloadMessage content,
        DateTimeOffset issuedAt,
        DateTimeOffset expiresAt
    )
    {
        content.Version = Version;
        content.Issuer = key.PublicKey.Text;
        content.IssuedAt = issuedAt.ToUnixTimeMilliseconds();
        content.ExpiresAt = expiresAt.ToUnixTimeMilliseconds();
        var payload = content.ToByteString();
        return new SignedMessage { Payload = payload, Signature = ByteString.CopyFrom(key.Sign(SignedBytes(payload))) };
    }

    /// <param name="expectedIssuer">Null when any issuer may speak for itself.</param>
    public static Envelope Open(
        SignedMessage signed,
        PayloadMessage.ContentOneofCase content,
        TrustPublicKey? expectedIssuer
    )
    {
        var payload = Parse(PayloadMessage.Parser, signed.Payload.Span);
        var earliest = DateTimeOffset.MinValue.ToUnixTimeMilliseconds();
        var latest = DateTimeOffset.MaxValue.ToUnixTimeMilliseconds();
        if (
            payload.Version != Version
            || payload.ContentCase != content
            || payload.IssuedAt < earliest
            || payload.ExpiresAt > latest
            || payload.ExpiresAt < payload.IssuedAt
        )
        {
            throw Invalid(
                payload.Version > Version
                    ? $"it has format version {payload.Version}, which needs a newer TrustTools"
                    : "it is malformed, or another kind of message"
            );
        }

        if (expectedIssuer is not null && payload.Issuer != expectedIssuer.Text)
        {
            throw Invalid("it is signed with the wrong key");
        }

        var issuer = expectedIssuer ?? TrustPublicKey.Parse(payload.Issuer);
        if (!issuer.Verify(SignedBytes(signed.Payload), signed.Signature.Span))
        {
            throw Invalid("its signature is not valid");
        }

        return new Envelope(
            signed,
            payload,
            issuer,
            DateTimeOffset.FromUnixTimeMilliseconds(payload.IssuedAt),
            DateTimeOffset.FromUnixTimeMilliseconds(payload.ExpiresAt)
        );
    }

    public static T Parse<T>(MessageParser<T> parser, ReadOnlySpan<byte> bytes)
        where T : IMessage<T>
    {
        try
        {
            return parser.ParseFrom(bytes);
        }
        catch (InvalidProtocolBufferException)
        {
            throw Invalid("it is damaged, or not a QCM message");
        }
    }

    public static ByteString Digest(ReadOnlySpan<byte> bytes) => ByteString.CopyFrom(SHA256.HashData(bytes));

    public static ByteString Digest(GlobalName name) =>
        ByteString.CopyFrom(
            SHA256.HashData(Encoding.UTF8.GetBytes(QcmPrinter.Canonical.Print(name))),
            0,
            NameDigestBytes
        );

    public static FilterMessage Write(Filter filter) =>
        new()
        {
            Parts =
            {
                filter.Whole is { } whole ? [whole.ToString()] : filter.Parts.Select(part => part?.ToString() ?? ""),
            },
        };

    public static Filter Read(FilterMessage message)
    {
        var parts = message.Parts.Select(part => part.Length == 0 ? null : QcmParser.ParseValue(part)).ToArray();
        var filter = parts switch
        {
            _ when Array.Exists(parts, part => part is { IsComparable: false }) => null,
            [{ } whole] => Filter.Exactly(whole),
            _ => Filter.OfParts(parts),
        };
        return filter ?? throw Invalid("a filter is malformed");
    }

    public static InvalidMessageException Invalid(string problem) => new(problem);

    private static byte[] SignedBytes(ByteString payload) => [.. "TrustTools QCM\0"u8, .. payload.Span];
}
