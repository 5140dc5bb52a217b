using TrustTools.Biscuit.Evaluation;
using TrustTools.Biscuit.Syntax;

namespace TrustTools.Biscuit;

/// <summary>
/// Facts, rules, checks and policies, parsed and indexed once for many requests. Safe to share between threads.
/// </summary>
public sealed class BiscuitAuthorizer
{
    internal BiscuitAuthorizer(PreparedAuthorizer prepared) => Prepared = prepared;

    /// <summary>Its Datalog, with parameters filled in.</summary>
    public string Source => DatalogPrinter.Print(Prepared.Source);

    internal PreparedAuthorizer Prepared { get; }

    public override string ToString() => Source;
}
