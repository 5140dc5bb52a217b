using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Evaluation;
using TrustTools.Text;

namespace TrustTools.Biscuit;

/// <summary>A check or policy that a decision points at.</summary>
public abstract class BiscuitStatement
{
    private protected BiscuitStatement(CompiledStatement statement) => Statement = statement;

    /// <summary>Its zero-based place among the checks of its block, or among the policies.</summary>
    public int Index => Statement.Index;

    public string Source => Statement.Text;

    public string? Path => Statement.Source.Span?.Source.Path;

    /// <summary>Null for a statement that came in a token.</summary>
    public int? Line => Statement.Source.Span?.Line;

    private protected CompiledStatement Statement { get; }

    public override string ToString() => Source;
}

/// <summary>The policy that matched first.</summary>
public sealed class BiscuitPolicy : BiscuitStatement
{
    internal BiscuitPolicy(CompiledStatement statement)
        : base(statement) { }

    /// <summary><c>Allow</c> or <c>Deny</c>.</summary>
    public string Kind => Statement.Source is Policy { Allows: true } ? "Allow" : "Deny";
}

/// <summary>A check that failed, and why.</summary>
public sealed class BiscuitFailedCheck : BiscuitStatement
{
    private readonly Lazy<string> _reason;

    internal BiscuitFailedCheck(CompiledStatement statement, Func<string> explain)
        : base(statement) => _reason = new(() => Display.Printable(explain()));

    /// <summary>Null for a check of the authorizer.</summary>
    public int? Block => Statement.Block == Origins.AuthorizerIndex ? null : Statement.Block;

    public string Reason => _reason.Value;
}
