using TrustTools.Qcm.Evaluation;
using TrustTools.Qcm.Model;
using TrustTools.Qcm.Wire;
using TrustTools.Text;

namespace TrustTools.Qcm.Serving;

/// <summary>Evaluates each query and signs the answer, bound to that query and with a short life.</summary>
internal sealed class OnlineResponder(QuerySettings template, TrustPrivateKey key, IReadOnlySet<string> exported, TimeSpan lifetime) : Responder(key.PublicKey, exported.Contains)
{
    private const int MissingShown = 3;

    protected override ResponseMessage Answer(GlobalName name, Filter?[] filters, RequestMessage request, byte[] requestBytes, CancellationToken stopping)
    {
        // A requester can lower the limits, never raise them.
        var settings = template with
        {
            Now = DateTimeOffset.UtcNow,
            Chain = [.. request.Chain.Take(QuerySettings.MaxChain), Envelope.Digest(name)],
            MessageBudget = (int)Math.Min(request.MessageBudget, QuerySettings.MaxMessages),
            Timeout = TimeSpan.FromMilliseconds(Math.Min(request.MillisecondsLeft, template.Timeout.TotalMilliseconds)),
            Refreshes = request.Refresh,
            Cancellation = stopping,
        };
        var (sets, round) = new QueryRun(settings).Run(pass => Array.ConvertAll(filters, filter => pass.Resolve(null, name.Name, filter)));
        if (sets.Sum(set => set.Weight) > settings.MaxSteps / 8)
        {
            throw new Limits.LimitExceededException("MaxSteps", Display.Count(settings.MaxSteps, "step"));
        }

        var answer = new AnswerMessage
        {
            RequestDigest = Envelope.Digest(requestBytes),
            Sets = { sets.Select(set => set.ToString()) },
            IsExact = !round.IsInexact,
            ReliedOn = { round.ReliedOn.Select(signer => signer.Text) },

            // A local name's cause may quote a path or a script's error, which is not for strangers.
            Missing = { round.Missing.Take(MissingShown).Select(missing => missing.Key.Contains('$') ? $"{missing.Key}: {missing.Value}" : "a set of its own") },
        };
        if (round.OldestNegative is { } oldest)
        {
            answer.NegativeAge = ulong.CreateSaturating((settings.Now - oldest).TotalMilliseconds);
        }

        var expiresAt = round.ValidUntil < settings.Now + lifetime ? round.ValidUntil!.Value : settings.Now + lifetime;
        return new ResponseMessage { Answer = Envelope.Sign(key, new PayloadMessage { Answer = answer }, settings.Now, expiresAt) };
    }
}
