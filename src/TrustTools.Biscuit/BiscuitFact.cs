using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Evaluation;
using TrustTools.Biscuit.Syntax;

namespace TrustTools.Biscuit;

/// <summary>A fact that an evaluation knew, and where it came from.</summary>
public sealed class BiscuitFact
{
    private readonly Fact? _derivation;

    internal BiscuitFact(Fact fact)
        : this(fact.ToPredicate(), fact.Origins) => _derivation = fact;

    internal BiscuitFact(Predicate predicate, Origins origins)
    {
        Predicate = predicate;
        Origins = origins;
    }

    public string Source => DatalogPrinter.Print(Predicate);

    public string Name => Predicate.Name;

    /// <summary>What it depends on: <c>authorizer</c> and block indexes.</summary>
    public string[] Origin =>
        [.. Origins.Indexes().Select(block => block == Origins.AuthorizerIndex ? "authorizer" : $"{block}")];

    /// <summary>The rule that derived it; null for a stated fact and in a snapshot.</summary>
    public string? Rule => _derivation?.Rule?.Text;

    /// <summary>The facts that the rule matched.</summary>
    public string[] DerivedFrom =>
        Array.ConvertAll(_derivation?.Premises ?? [], premise => DatalogPrinter.Print(premise.ToPredicate()));

    internal Predicate Predicate { get; }

    internal Origins Origins { get; }

    public override string ToString() => Source;
}
