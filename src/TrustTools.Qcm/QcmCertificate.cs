using System.Collections.Frozen;
using Google.Protobuf;
using TrustTools.IO;
using TrustTools.Qcm.Model;
using TrustTools.Qcm.Syntax;
using TrustTools.Qcm.Wire;
using TrustTools.Revocation;
using TrustTools.Text;

namespace TrustTools.Qcm;

/// <summary>
/// A signed bound on one of its issuer's sets. Its signature has been verified; whether the issuer matters is up to a
/// policy.
/// </summary>
public sealed class QcmCertificate
{
    internal const string TextPrefix = "qcm:";

    private const int MaxSubjectLength = 300;

    internal QcmCertificate(SignedMessage signed, TrustPublicKey? expectedIssuer = null)
    {
        Envelope = Envelope.Open(signed, PayloadMessage.ContentOneofCase.Statement, expectedIssuer);
        Bound = ParseStatement(Statement, KeyNames.None with { Self = Issuer });
        ReliedOn = [.. Envelope.Payload.ReliedOn.Select(TrustPublicKey.Parse)];

        // In a signed bound every name has an owner, so none can be taken for a name of the relying party.
        if (Bound.Value.Body.Descendants().Any(part => part is NameReference { Owner: null }))
        {
            throw Envelope.Invalid("its statement has a name without an owner");
        }

        // Leeway only ever keeps out, so a lower bound has none.
        var leeway = Bound.Name.IsNegative ? Envelope.Payload.Leeway : null;
        ListedSet = Bound.Value.Body is Literal { Value: SetValue set } ? LeewayCodec.Read(set, leeway) : null;
        InheritedSerials =
            Envelope.Payload.InheritedSerials.Count == 0
                ? FrozenSet<ulong>.Empty
                : Envelope.Payload.InheritedSerials.ToHashSet();
        Authority = FindAuthority();
    }

    public TrustPublicKey Issuer => Envelope.Issuer;

    /// <summary>With its polarity mark.</summary>
    public string Name => Bound.Name.ToString();

    /// <summary>In canonical form, where <c>self</c> is the issuer.</summary>
    public string Statement => Envelope.Payload.Statement;

    public DateTime IssuedAt => Envelope.IssuedAt.UtcDateTime;

    public DateTime ExpiresAt => Envelope.ExpiresAt.UtcDateTime;

    /// <summary>The serial number of a published certificate; null for any other.</summary>
    public string? SerialNumber =>
        SerialGuard?.Left is Literal { Value: Constant { Content: string serial } } ? serial : null;

    internal Envelope Envelope { get; }

    internal Definition Bound { get; }

    /// <summary>The other keys whose statements the issuer used to make it.</summary>
    internal TrustPublicKey[] ReliedOn { get; }

    /// <summary>The id of the folder that it was published in; empty when it names none.</summary>
    internal ByteString Publication => Envelope.Payload.Publication;

    /// <summary>Whether its issuer wrote the statement, by hand or as a program's Revoked-.</summary>
    internal bool IsAuthored => Envelope.Payload.IsAuthored;

    /// <summary>
    /// For a publication's Revoked-, its serial numbers that were also issued without its id, abbreviated.
    /// </summary>
    internal IReadOnlySet<ulong> InheritedSerials { get; }

    /// <summary>The bound, when it is written out in full.</summary>
    internal SetValue? ListedSet { get; }

    /// <summary>
    /// For the certificate of a published element, the key whose Revoked- it consults; null for any other.
    /// </summary>
    internal TrustPublicKey? Authority { get; }

    internal Guard? SerialGuard =>
        Bound.Value.Body is Comprehension { Qualifiers: [Guard { Kind: GuardKind.NotIn } guard] } ? guard : null;

    /// <summary>The one element that the bound can yield, when that is plain from its form.</summary>
    internal Value? Element => Bound.Value.Body is Comprehension { Head: Literal element } ? element.Value : null;

    /// <summary>
    /// A published certificate goes by its serial number, which renewals keep, so it has no final expiry. Any other
    /// goes by its signed bytes, which nobody can vary.
    /// </summary>
    internal RevocationTarget RevocationTarget
    {
        get
        {
            var subject = Display.Shorten(Statement, MaxSubjectLength);
            if (SerialNumber is { } serial && SerialTarget(serial) is { } bySerial)
            {
                return bySerial with { Subject = subject };
            }

            var id = RevocationId.Hash("qcm"u8, Envelope.Signed.Payload.Span);
            return new RevocationTarget(id, "Qcm", subject, Envelope.ExpiresAt);
        }
    }

    public override string ToString() =>
        TextPrefix + Base64Text.EncodeUrlSafe(Envelope.Signed.ToByteArray(), padded: false);

    internal static QcmCertificate Issue(
        TrustPrivateKey key,
        string statement,
        IReadOnlyDictionary<string, TrustPublicKey> aliases,
        DateTimeOffset issuedAt,
        DateTimeOffset expiresAt
    )
    {
        var bound = ParseStatement(statement, new KeyNames(key.PublicKey, aliases));
        var word = bound
            .Value.Body.Descendants()
            .OfType<Compound>()
            .SelectMany(compound => compound.Form is Form.Flatten or Form.At ? [] : compound.Items)
            .FirstOrDefault(item => item is NameReference { Owner: null, IsMarked: false });
        if (word is not null)
        {
            throw word.Span.Error(
                QcmScanner.ErrorId,
                $"{word.Span.Text} is not a known key",
                "Give it with -Principal, quote it if it is a string, "
                    + $"or write self${word.Span.Text} if it is a set of the issuer."
            );
        }

        var canonical = new QcmPrinter(KeyNames.None with { Self = key.PublicKey }).Print(bound);
        var certificate = new QcmCertificate(Sign(key, canonical, issuedAt, expiresAt));

        // A file holds its text and a line end.
        OutputLimit.Require("The certificate", certificate.ToString().Length + 1, Envelope.MaxBytes);
        return certificate;
    }

    /// <summary>Null when the text is not a serial number as Publish-QcmProgram makes them.</summary>
    internal static RevocationTarget? SerialTarget(string serial) =>
        serial.Length == RevocationId.Size && RevocationId.TryParse(serial) is { } id
            ? new RevocationTarget(id, "Qcm", $"serial number {serial}")
            : null;

    internal static SignedMessage Sign(
        TrustPrivateKey key,
        string canonicalStatement,
        DateTimeOffset issuedAt,
        DateTimeOffset expiresAt,
        params string[] reliedOn
    ) =>
        Envelope.Sign(
            key,
            new PayloadMessage
            {
                Statement = canonicalStatement,
                IsAuthored = true,
                ReliedOn = { reliedOn },
            },
            issuedAt,
            expiresAt
        );

    /// <summary>Each certificate of a text, one to a line, or of a binary file, still to be verified.</summary>
    internal static IEnumerable<Func<QcmCertificate>> Split(byte[] content)
    {
        if (TextDecoder.TryDecode(content) is not { } text)
        {
            var messages = Envelope.Parse(ResponseMessage.Parser, content).Certificates;
            return messages.Select<SignedMessage, Func<QcmCertificate>>(signed => () => new QcmCertificate(signed));
        }

        var parts = PastedText
            .AsSeen(text)
            .Split(TextPrefix, StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return parts.Select<string, Func<QcmCertificate>>(part => () => FromBase64(part));
    }

    private static QcmCertificate FromBase64(string text)
    {
        var bytes = Base64Text.TryDecode(text)
            ?? throw Envelope.Invalid($"it is not a QCM certificate: {Base64Text.Problem(text)}");
        return new QcmCertificate(Envelope.Parse(SignedMessage.Parser, bytes));
    }

    private TrustPublicKey? FindAuthority()
    {
        var isPublishedElement =
            !IsAuthored
            && !Bound.Name.IsNegative
            && Element is not null
            && SerialNumber is { } serial
            && SerialTarget(serial) is not null;
        if (
            !isPublishedElement
            || SerialGuard!.Right is not NameReference consulted
            || consulted.Name != SetName.Revoked
        )
        {
            return null;
        }

        return consulted.Owner is Literal { Value: Constant { Content: TrustPublicKey key } } ? key : null;
    }

    private static Definition ParseStatement(string text, KeyNames keys)
    {
        var bound = new QcmParser(new SourceText(text), keys).ParseStatement();
        Polarity.Require(bound.Value, bound.Name.IsNegative, $"a bound on {bound.Name}");
        return bound.Value.Body is Literal { Value: not SetValue } or Compound { Form: Form.Tuple }
            ? throw bound.Value.Body.Span.Error(QcmScanner.ErrorId, "a bound must be a set", "Put it in braces.")
            : bound;
    }
}
