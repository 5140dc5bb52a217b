using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace TrustTools.PowerShell;

/// <summary>One line of an audit log. It can only carry data: no path, address or script of a replay comes from it.</summary>
internal sealed record AuditRecord(int Version, string Time, string Outcome, string Reason)
{
    public const int CurrentVersion = 1;

    public static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public string? Label { get; init; }

    public string? Language { get; init; }

    /// <summary>Why the request cannot be replayed; null when it can.</summary>
    public string? Incomplete { get; init; }

    public AuditRequest? Request { get; init; }

    /// <summary>Of the credentials and keys of an attempt that was turned away; never of a forgery.</summary>
    public string[]? RevocationIds { get; init; }
}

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
