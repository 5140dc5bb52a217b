using System.Diagnostics;
using System.Net;
using System.Security.Cryptography;
using Google.Protobuf;
using TrustTools.Qcm.Evaluation;
using TrustTools.Qcm.Model;
using TrustTools.Qcm.Publishing;
using TrustTools.Qcm.Syntax;
using TrustTools.Qcm.Wire;
using TrustTools.Text;

namespace TrustTools.Qcm.Retrieval;

/// <summary>Fetches names for one query, from all their peers at once and within one deadline.</summary>
internal sealed class Retriever(QuerySettings settings)
{
    public const int MaxRequestBytes = 256 * 1024;
    public const int MaxFilters = 1000;

    private static readonly TimeSpan MaxSkew = TimeSpan.FromMinutes(5);

    private readonly Dictionary<(GlobalName, Filter?), Fetched> _fetched = [];
    private readonly AnswerCache _cache = settings.Program.Cache;
    private TimeSpan _timeLeft = settings.Timeout;
    private int _messagesLeft = settings.MessageBudget;

    public Traffic Traffic { get; } = new();

    /// <summary>Null when the name has yet to be fetched.</summary>
    public Fetched? Find(GlobalName name, Filter? filter)
    {
        if (_fetched.TryGetValue((name, filter), out var known) || _fetched.TryGetValue((name, null), out known))
        {
            return known;
        }

        var problem =
            settings.IsOffline ? "-Offline sends nothing"
            : !settings.Peers.ContainsKey(name.Owner) ? "-Peer has no address for its key"
            : settings.Chain.Contains(Envelope.Digest(name)) ? "the peers ask each other for it in a cycle"
            : settings.Chain.Count >= QuerySettings.MaxChain
                ? $"it is more than the limit of {QuerySettings.MaxChain} peers away"
            : null;
        known = problem is not null
            ? new Failed(problem)
            : _cache.Find(name, filter, settings) ?? _cache.Find(name, null, settings);
        return known is null ? null : _fetched[(name, problem is null ? filter : null)] = known;
    }

    public void Fetch(Dictionary<GlobalName, HashSet<Filter?>> wanted)
    {
        var (started, affordable) = (Stopwatch.GetTimestamp(), Math.Min(wanted.Count, _messagesLeft));

        // Half of what is left goes to the peers, so that a whole tree of queries stays within the one budget.
        var share = (_messagesLeft - affordable) / 2 / Math.Max(1, affordable);
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(settings.Cancellation);
        deadline.CancelAfter(TimeSpan.FromMilliseconds(Math.Clamp(_timeLeft.TotalMilliseconds, 0, int.MaxValue)));
        var calls = wanted
            .Select(
                (entry, i) =>
                {
                    var filters = Narrow(entry.Value);
                    return (
                        Name: entry.Key,
                        Filters: filters,
                        Task: i < affordable
                            ? Task.Run(() => AskAsync(entry.Key, filters, share, deadline.Token))
                            : Task.FromResult<Fetched[]>([new Failed("the query has used up its budget of messages")])
                    );
                }
            )
            .ToArray();

        foreach (var (name, filters, task) in calls)
        {
            var results = task.GetAwaiter().GetResult();
            _messagesLeft -=
                _messagesLeft > 0
                    ? 1 + (results[0] is Answered { ReliedOn: [], Missing: null } or Certified ? 0 : share)
                    : 0;
            for (var i = 0; i < filters.Length; i++)
            {
                var result = results[Math.Min(i, results.Length - 1)];
                _fetched[(name, filters[i])] = result;
                _cache.Add(name, filters[i], result, started);
            }
        }

        settings.Cancellation.ThrowIfCancellationRequested();
        (_timeLeft, _messagesLeft) = (_timeLeft - Stopwatch.GetElapsedTime(started), Math.Max(0, _messagesLeft));
    }

    // Past a point it is cheaper to fetch the whole set than to describe the part.
    private static Filter?[] Narrow(HashSet<Filter?> filters) =>
        filters.Count > MaxFilters
        || filters.Contains(null)
        || filters.Sum(filter => Envelope.Write(filter!).CalculateSize() + 4) > MaxRequestBytes / 2
            ? [null]
            : [.. filters];

    /// <summary>One result for each filter, or one for them all.</summary>
    private async Task<Fetched[]> AskAsync(
        GlobalName name,
        Filter?[] filters,
        int messageBudget,
        CancellationToken deadline
    )
    {
        var peer = settings.Peers[name.Owner];
        try
        {
            if (peer.IsWeb && !_cache.StaticPeers.ContainsKey(peer))
            {
                var request = CreateRequest(name, filters, messageBudget);
                var (status, body) = await peer.SendAsync(HttpMethod.Post, "query", request, Traffic, deadline)
                    .ConfigureAwait(false);
                if (status == HttpStatusCode.OK)
                {
                    var response = Envelope.Parse(ResponseMessage.Parser, body);
                    return response.Answer is null
                        ? Certify(name, response.Certificates, deadline)
                        : ReadAnswer(name, filters.Length, request, response.Answer);
                }

                // A plain web server or a storage bucket refuses a POST in one of these ways.
                if (
                    status
                    is not (
                        HttpStatusCode.NotFound
                        or HttpStatusCode.MethodNotAllowed
                        or HttpStatusCode.NotImplemented
                        or HttpStatusCode.Forbidden
                        or HttpStatusCode.BadRequest
                    )
                )
                {
                    throw peer.Refusal(status, body);
                }
            }

            var certificates = await PublishedFolder
                .SelectAsync(peer, name, filters, Traffic, deadline)
                .ConfigureAwait(false);
            _cache.StaticPeers[peer] = true;
            return Certify(name, certificates, deadline);
        }
        catch (OperationCanceledException)
        {
            return [new Failed($"{peer} did not answer within the timeout")];
        }
        catch (TrustException error)
        {
            _cache.StaticPeers.TryRemove(peer, out _);
            return
            [
                new Failed(
                    error.Kind == FailureKind.Unavailable
                        ? error.Summary
                        : $"what {peer} sent was refused: {error.Summary}"
                ),
            ];
        }
    }

    private byte[] CreateRequest(GlobalName name, Filter?[] filters, int messageBudget) =>
        new RequestMessage
        {
            Version = Envelope.Version,
            Owner = name.Owner.Text,
            Name = name.Name.ToString(),
            Filters = { filters.OfType<Filter>().Select(Envelope.Write) },
            Nonce = ByteString.CopyFrom(RandomNumberGenerator.GetBytes(16)),
            Chain = { settings.Chain },
            Refresh = settings.Refreshes,
            MessageBudget = (uint)messageBudget,

            // The peer must give up first, so that its reason arrives in time.
            MillisecondsLeft = uint.CreateSaturating(_timeLeft.TotalMilliseconds * 0.8),
        }.ToByteArray();

    internal Fetched[] ReadAnswer(GlobalName name, int count, byte[] request, SignedMessage signed)
    {
        var envelope = Envelope.Open(signed, PayloadMessage.ContentOneofCase.Answer, name.Owner);
        var answer = envelope.Payload.Answer;
        if (
            answer.RequestDigest != Envelope.Digest(request)
            || answer.Sets.Count != count
            || envelope.ExpiresAt < settings.Now
        )
        {
            throw Envelope.Invalid(
                answer.RequestDigest != Envelope.Digest(request) ? "it answers another query, so it may be a replay"
                : answer.Sets.Count != count ? "it is malformed"
                : $"it expired at {Display.Time(envelope.ExpiresAt)}"
            );
        }

        if (envelope.IssuedAt - settings.Now > settings.Timeout + MaxSkew)
        {
            throw Envelope.Invalid($"it is not valid until {Display.Time(envelope.IssuedAt)}");
        }

        var reliedOn = answer.ReliedOn.Select(TrustPublicKey.Parse).ToArray();
        return
        [
            .. answer.Sets.Select(
                (text, index) =>
                    new Answered
                    {
                        Set = ReadSet(name, text, answer.Leeways.ElementAtOrDefault(index)),
                        IsExact = answer.IsExact,
                        Lifetime = envelope.ExpiresAt - envelope.IssuedAt,
                        ExpiresAt = envelope.ExpiresAt,
                        ReliedOn = reliedOn,
                        RestsOnNegativeOf = answer.HasNegativeAge
                            ? DateTimeOffset.FromUnixTimeMilliseconds(
                                Math.Max(0, envelope.Payload.IssuedAt - long.CreateSaturating(answer.NegativeAge))
                            )
                            : null,
                        Missing =
                            answer.Missing.Count == 0 ? null : Display.Shorten(string.Join("; ", answer.Missing), 500),
                    }
            ),
        ];
    }

    private static SetValue ReadSet(GlobalName name, string text, LeewayMessage? leeway)
    {
        var set = QcmParser.ParseValue(text) as SetValue ?? throw Envelope.Invalid("it is not a set");

        // Leeway only ever keeps out: it widens what a negative set holds, or what a positive one excludes.
        return name.Name.IsNegative != set.IsCofinite ? LeewayCodec.Read(set, leeway) : set;
    }

    private Fetched[] Certify(GlobalName name, IEnumerable<SignedMessage> messages, CancellationToken deadline)
    {
        var certificates = messages
            .Select(signed =>
            {
                deadline.ThrowIfCancellationRequested();
                return new QcmCertificate(signed, name.Owner) is var certificate && certificate.Bound.Name == name.Name
                    ? certificate
                    : throw Envelope.Invalid("it is a certificate for another name");
            })
            .ToArray();
        return _cache.IsRollback(name, certificates)
            ? throw Envelope.Invalid("it is older than a certificate already seen")
            : [new Certified(certificates)];
    }
}
