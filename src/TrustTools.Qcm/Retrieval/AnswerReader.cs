using TrustTools.Qcm.Evaluation;
using TrustTools.Qcm.Model;
using TrustTools.Qcm.Syntax;
using TrustTools.Qcm.Wire;
using TrustTools.Text;

namespace TrustTools.Qcm.Retrieval;

/// <summary>
/// Decides whether what a peer sent may be believed. Nothing from a peer is used without passing here.
/// </summary>
internal sealed class AnswerReader(QuerySettings settings)
{
    private const int MaxMissingLength = 500;

    private static readonly TimeSpan MaxSkew = TimeSpan.FromMinutes(5);

    /// <param name="count">How many sets the request asked for.</param>
    public Fetched[] ReadAnswer(GlobalName name, int count, byte[] request, SignedMessage signed)
    {
        var envelope = Envelope.Open(signed, PayloadMessage.ContentOneofCase.Answer, name.Owner);
        var answer = envelope.Payload.Answer;
        if (answer.RequestDigest != Envelope.Digest(request))
        {
            throw Envelope.Invalid("it answers another query, so it may be a replay");
        }

        if (answer.Sets.Count != count)
        {
            throw Envelope.Invalid("it is malformed");
        }

        if (envelope.ExpiresAt < settings.Now)
        {
            throw Envelope.Invalid($"it expired at {Display.Time(envelope.ExpiresAt)}");
        }

        if (envelope.IssuedAt - settings.Now > settings.Timeout + MaxSkew)
        {
            throw Envelope.Invalid($"it is not valid until {Display.Time(envelope.IssuedAt)}");
        }

        var reliedOn = answer.ReliedOn.Select(TrustPublicKey.Parse).ToArray();
        var missing =
            answer.Missing.Count == 0 ? null : Display.Shorten(string.Join("; ", answer.Missing), MaxMissingLength);
        var results = new Fetched[count];
        for (var i = 0; i < count; i++)
        {
            results[i] = new Answered
            {
                Set = ReadSet(name, answer.Sets[i], answer.Leeways.ElementAtOrDefault(i)),
                IsExact = answer.IsExact,
                Lifetime = envelope.ExpiresAt - envelope.IssuedAt,
                ExpiresAt = envelope.ExpiresAt,
                ReliedOn = reliedOn,
                RestsOnNegativeOf = OldestNegative(envelope.Payload),
                Missing = missing,
            };
        }

        return results;
    }

    public Fetched[] ReadCertificates(GlobalName name, IEnumerable<SignedMessage> messages, CancellationToken deadline)
    {
        var certificates = messages.Select(signed => ReadCertificate(name, signed, deadline)).ToArray();
        if (settings.Program.Cache.IsRollback(name, certificates))
        {
            throw Envelope.Invalid("it is older than a certificate already seen");
        }

        return [new Certified(certificates)];
    }

    private static QcmCertificate ReadCertificate(GlobalName name, SignedMessage signed, CancellationToken deadline)
    {
        deadline.ThrowIfCancellationRequested();
        var certificate = new QcmCertificate(signed, name.Owner);
        return certificate.Bound.Name == name.Name
            ? certificate
            : throw Envelope.Invalid("it is a certificate for another name");
    }

    private static DateTimeOffset? OldestNegative(PayloadMessage payload)
    {
        if (!payload.Answer.HasNegativeAge)
        {
            return null;
        }

        var issuedAt = payload.IssuedAt - long.CreateSaturating(payload.Answer.NegativeAge);
        return DateTimeOffset.FromUnixTimeMilliseconds(Math.Max(0, issuedAt));
    }

    private static SetValue ReadSet(GlobalName name, string text, LeewayMessage? leeway)
    {
        var set = QcmParser.ParseValue(text) as SetValue ?? throw Envelope.Invalid("it is not a set");

        // Leeway only ever keeps out: it widens what a negative set holds, or what a positive one excludes.
        return name.Name.IsNegative != set.IsCofinite ? LeewayCodec.Read(set, leeway) : set;
    }
}
