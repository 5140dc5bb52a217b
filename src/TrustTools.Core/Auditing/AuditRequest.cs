namespace TrustTools.Auditing;

/// <summary>What a decision depended on apart from its policy. Each language fills its own members.</summary>
internal sealed record AuditRequest
{
    public AuditBlock[]? Blocks { get; init; }

    public string? Facts { get; init; }

    /// <summary>Each as a Datalog term, or the text of a key.</summary>
    public Dictionary<string, string>? Parameters { get; init; }

    public string[]? Requesters { get; init; }

    public Dictionary<string, string>? Attributes { get; init; }

    public string[]? Values { get; init; }

    public string? Minimum { get; init; }

    /// <summary>KeyNote credentials or QCM certificates, which are of no use without the holder's key.</summary>
    public string[]? Credentials { get; init; }

    public string? Query { get; init; }

    /// <summary>In QCM's notation.</summary>
    public string? Value { get; init; }

    public string? Set { get; init; }

    public Dictionary<string, string>? Principals { get; init; }

    public string? Time { get; init; }
}

/// <summary>A block's Datalog without its signature, from which no token can be made.</summary>
internal sealed record AuditBlock(string Datalog, string? ExternalKey);
