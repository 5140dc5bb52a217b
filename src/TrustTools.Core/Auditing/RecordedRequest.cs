namespace TrustTools.Auditing;

/// <summary>What an engine has to say in the audit record of one of its decisions.</summary>
internal sealed record RecordedRequest(AuditRequest Request)
{
    /// <summary>Whether the request was refused without an answer from the policy.</summary>
    public bool IsTurnedAway { get; init; }

    /// <summary>
    /// Of the credentials and keys of an attempt that was revoked or turned away; never of a forgery.
    /// </summary>
    public string[] RevocationIds { get; init; } = [];

    /// <summary>The names of values that the reason may quote although the request does not hold them.</summary>
    public IEnumerable<string> NamesInPolicy { get; init; } = [];
}
