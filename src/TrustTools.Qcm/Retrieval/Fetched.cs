using TrustTools.Qcm.Model;

namespace TrustTools.Qcm.Retrieval;

/// <summary>
/// What came of asking a peer for a name under one filter. It says nothing about elements outside that filter.
/// </summary>
internal abstract class Fetched;

/// <summary>A signed answer to the very question that was asked.</summary>
internal sealed class Answered : Fetched
{
    public required SetValue Set { get; init; }

    public required bool IsExact { get; init; }

    public required TimeSpan Lifetime { get; init; }

    public required DateTimeOffset ExpiresAt { get; init; }

    public required TrustPublicKey[] ReliedOn { get; init; }

    /// <summary>When the oldest negative information that the peer used was issued.</summary>
    public required DateTimeOffset? RestsOnNegativeOf { get; init; }

    /// <summary>What the peer could not get itself; null when nothing.</summary>
    public required string? Missing { get; init; }
}

/// <summary>Certificates signed beforehand, which anyone may hand out.</summary>
internal sealed class Certified(QcmCertificate[] certificates) : Fetched
{
    public QcmCertificate[] Certificates { get; } = certificates;
}

internal sealed class Failed(string problem) : Fetched
{
    public string Problem { get; } = problem;
}
