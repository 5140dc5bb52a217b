using TrustTools.Qcm.Evaluation;
using TrustTools.Qcm.Model;
using TrustTools.Qcm.Wire;
using TrustTools.Text;

namespace TrustTools.Qcm.Serving;

/// <summary>Evaluates each query and signs the answer, bound to that query and with a short life.</summary>
internal sealed class OnlineResponder(
    QuerySettings template,
    TrustPrivateKey key,
    IReadOnlySet<string> exported,
    TimeSpan lifetime
) : Responder(key.PublicKey, exported.Contains)
{
    private const int MissingShown = 3;

    // Printing and signing an answer is work too, which the evaluation has not counted.
    private const int StepsPerWeightOfAnswer = 8;

    protected override ResponseMessage Answer(
        GlobalName name,
        Filter?[] filters,
        RequestMessage request,
        byte[] requestBytes,
        CancellationToken stopping
    )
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
        var (sets, evidence) = new QueryRun(settings).Run(round =>
            Array.ConvertAll(filters, filter => round.Resolve(null, name.Name, filter))
        );
        sets = Array.ConvertAll(sets, set => WithEntries(set, name.Name, evidence));
        if (sets.Sum(set => set.Weight) > settings.MaxSteps / StepsPerWeightOfAnswer)
        {
            throw new Limits.LimitExceededException("MaxSteps", Display.Count(settings.MaxSteps, "step"));
        }

        var answer = new AnswerMessage
        {
            RequestDigest = Envelope.Digest(requestBytes),
            Sets = { sets.Select(set => set.ToString()) },
            Leeways = { Array.Exists(sets, set => set.Leeway is not null) ? sets.Select(LeewayCodec.Write) : [] },
            IsExact = !evidence.IsInexact,
            ReliedOn = { evidence.ReliedOn.Select(signer => signer.Text) },

            // A local name's cause may quote a path or a script's error, which is not for strangers.
            Missing =
            {
                evidence
                    .Missing.Take(MissingShown)
                    .Select(missing =>
                        missing.Key.Contains('$') ? $"{missing.Key}: {missing.Value}" : "a set of its own"
                    ),
            },
        };
        if (evidence.OldestNegative is { } oldest)
        {
            answer.NegativeAge = ulong.CreateSaturating((settings.Now - oldest).TotalMilliseconds);
        }

        var expiresAt =
            evidence.ValidUntil < settings.Now + lifetime ? evidence.ValidUntil!.Value : settings.Now + lifetime;
        return new ResponseMessage
        {
            Answer = Envelope.Sign(key, new PayloadMessage { Answer = answer }, settings.Now, expiresAt),
        };
    }

    /// <summary>
    /// Adds the entry of the exported data that a value was taken for, so that the requester's reason can show both.
    /// </summary>
    private static SetValue WithEntries(SetValue set, SetName name, Evidence evidence)
    {
        var miss = evidence.NearMisses.Find(found => found.Set == name.ToString() && set.IsLoose(found.Value));
        if (miss is null || set is not { IsCofinite: false, Listed.Count: 1 })
        {
            return set;
        }

        return new SetValue([miss.Value, miss.Entry], leeway: new Leeway([miss.Entry], set.Leeway!.Shapes));
    }
}
