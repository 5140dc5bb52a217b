using System.Collections.Concurrent;
using System.Diagnostics;
using TrustTools.Qcm.Evaluation;
using TrustTools.Qcm.Model;

namespace TrustTools.Qcm.Retrieval;

/// <summary>What peers have said, kept while it is valid.</summary>
internal sealed class AnswerCache
{
    private const long MaxWeight = 2_000_000;
    private const long WeightOfEntry = 100;
    private const long WeightOfCertificate = 100;

    // Certificates can last for months, but newer ones, and ones for new elements, should be seen soon.
    private static readonly TimeSpan CertificateLifetime = TimeSpan.FromSeconds(30);

    private readonly ConcurrentDictionary<(GlobalName, Filter?), (Fetched Content, long AskedAt)> _entries = [];
    private readonly ConcurrentDictionary<GlobalName, DateTime> _newestList = [];
    private long _weight;

    /// <summary>Peers that turned out to be plain web servers.</summary>
    public ConcurrentDictionary<Peer, bool> StaticPeers { get; } = [];

    public Fetched? Find(GlobalName name, Filter? filter, QuerySettings settings)
    {
        if (!_entries.TryGetValue((name, filter), out var entry) || settings.Refreshes)
        {
            return null;
        }

        // Age is measured here, so neither a peer's clock nor a fixed -Time can stretch it.
        var age = Stopwatch.GetElapsedTime(entry.AskedAt);
        if (name.Name.IsNegative && age > settings.MaxAge)
        {
            return null;
        }

        var isValid = entry.Content switch
        {
            Answered answer => IsValid(answer, age, settings),
            Certified certified => IsValid(certified, age, settings),
            _ => false,
        };
        return isValid ? entry.Content : null;
    }

    /// <summary>
    /// Keeps only what is complete: an answer cut short by a cycle or a silent peer is sound, but not worth repeating.
    /// </summary>
    public void Add(GlobalName name, Filter? filter, Fetched content, long askedAt)
    {
        if (content is Answered answer && name.Name.IsNegative)
        {
            NoteIssue(name, (answer.ExpiresAt - answer.Lifetime).UtcDateTime);
        }

        if (content is not (Answered { Missing: null } or Certified))
        {
            return;
        }

        if (Interlocked.Add(ref _weight, WeightOfEntry + WeightOf(content)) > MaxWeight)
        {
            _entries.Clear();
            _weight = 0;
        }

        _entries[(name, filter)] = (content, askedAt);
    }

    /// <summary>Whether a mirror has gone back to an upper bound older than one seen before.</summary>
    public bool IsRollback(GlobalName name, QcmCertificate[] certificates)
    {
        if (!name.Name.IsNegative || certificates.Length == 0)
        {
            return false;
        }

        var issuedAt = certificates.Max(certificate => certificate.IssuedAt);
        var newestSeen = NoteIssue(name, issuedAt);
        return newestSeen > issuedAt;
    }

    public bool HasSeenNewer(QcmCertificate upperBound) =>
        _newestList.GetValueOrDefault(new GlobalName(upperBound.Issuer, upperBound.Bound.Name)) > upperBound.IssuedAt;

    private static bool IsValid(Answered answer, TimeSpan age, QuerySettings settings)
    {
        var restsOnStaleNegative = settings.Now - answer.RestsOnNegativeOf > settings.MaxAge;
        return age < answer.Lifetime && settings.Now <= answer.ExpiresAt && !restsOnStaleNegative;
    }

    private static bool IsValid(Certified certified, TimeSpan age, QuerySettings settings) =>
        age < CertificateLifetime
        && Array.TrueForAll(certified.Certificates, certificate => settings.Now <= certificate.Envelope.ExpiresAt);

    private static long WeightOf(Fetched content) =>
        content is Answered answer ? answer.Set.Weight : WeightOfCertificate * ((Certified)content).Certificates.Length;

    private DateTime NoteIssue(GlobalName name, DateTime issuedAt) =>
        _newestList.AddOrUpdate(name, issuedAt, (_, seen) => seen > issuedAt ? seen : issuedAt);
}
