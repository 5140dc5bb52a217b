using Google.Protobuf;
using TrustTools.Qcm.Retrieval;
using TrustTools.Qcm.Syntax;

namespace TrustTools.Qcm.Evaluation;

/// <summary>What one query may use, and its limits.</summary>
/// <param name="Now">The one moment at which everything must be valid.</param>
internal sealed record QuerySettings(QcmProgram Program, KeyNames Keys, DateTimeOffset Now)
{
    public const long DefaultMaxSteps = 50_000_000;
    public const int MaxMessages = 256;
    public const int MaxChain = 8;

    public static readonly TimeSpan DefaultTimeout = TimeSpan.FromSeconds(10);

    /// <summary>Pushed with this query, and never kept beyond it.</summary>
    public IReadOnlyList<QcmCertificate> Certificates { get; init; } = [];

    /// <summary>Revocation lists that were pushed as their issuers' Revoked- sets.</summary>
    public IReadOnlyList<IListedBound> Lists { get; init; } = [];

    public Revocation.IRevocationSource? Revocation { get; init; }

    /// <summary>Why something that was pushed is not a certificate.</summary>
    public IReadOnlyList<string> Unreadable { get; init; } = [];

    public IReadOnlyDictionary<TrustPublicKey, Peer> Peers { get; init; } = new Dictionary<TrustPublicKey, Peer>();

    public bool IsOffline { get; init; }

    /// <summary>Uses no cache, here or at a peer, and no pushed certificate for a negative name.</summary>
    public bool Refreshes { get; init; }

    /// <summary>The greatest age of information about a negative name.</summary>
    public TimeSpan MaxAge { get; init; } = TimeSpan.MaxValue;

    /// <summary>For all retrieval together.</summary>
    public TimeSpan Timeout { get; init; } = DefaultTimeout;

    public long MaxSteps { get; init; } = DefaultMaxSteps;

    public int MessageBudget { get; init; } = MaxMessages;

    /// <summary>The names being asked for further up, when this query serves a peer.</summary>
    public IReadOnlyList<ByteString> Chain { get; init; } = [];

    public CancellationToken Cancellation { get; init; }
}
