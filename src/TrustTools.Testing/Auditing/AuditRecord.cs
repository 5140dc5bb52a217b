using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using TrustTools.Auditing;

namespace TrustTools.Testing.Auditing;

/// <summary>
/// One line of an audit log. It can only carry data: no path, address or script of a replay comes from it.
/// </summary>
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
