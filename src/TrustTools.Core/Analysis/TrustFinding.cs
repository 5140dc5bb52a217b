using TrustTools.Text;

namespace TrustTools;

/// <summary>A likely mistake in a policy file. It never holds a secret.</summary>
public sealed class TrustFinding
{
    internal TrustFinding(
        string ruleId,
        TrustFindingSeverity severity,
        string path,
        (int Line, int Column) position,
        string message,
        string fix
    )
    {
        RuleId = ruleId;
        Severity = severity;
        Path = path;
        (Line, Column) = position;
        Message = Display.Printable(Secrets.Mask(message));
        Fix = Display.Printable(Secrets.Mask(fix));
    }

    public string RuleId { get; }

    public TrustFindingSeverity Severity { get; }

    public string Path { get; }

    public int Line { get; }

    public int Column { get; }

    public string Message { get; }

    public string Fix { get; }

    public override string ToString() => $"{Path}:{Line}:{Column}: {Severity} {RuleId}: {Message}";
}
