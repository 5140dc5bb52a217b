using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Syntax;
using TrustTools.Text;

namespace TrustTools.Biscuit.Doubts;

/// <summary>One way in which the caller's facts may say something other than what was meant.</summary>
/// <param name="Block">The first block whose Datalog suggests it, or the authorizer's stand-in for an index.</param>
/// <param name="AddedFacts">The facts that its other reading adds to the request.</param>
internal abstract record Slip(int Block, Predicate[] AddedFacts)
{
    /// <summary>The slip as a clause that can follow "if".</summary>
    public abstract string Describe();

    protected static string Describe(Place place, Term meant) =>
        $"{Name(place.Value)} in {DatalogPrinter.Brief(place.Fact)} means {Name(meant)}";

    private static string Name(Term value) => $"the {value.TypeName} {DatalogPrinter.Brief(value)}";
}

/// <summary>A fact name in another letter case. The given name stays too, since other Datalog may read it.</summary>
internal sealed record NameSlip(int Block, string Given, string Meant, Predicate[] AddedFacts) : Slip(Block, AddedFacts)
{
    public override string Describe() => $"the fact name '{Display.Shorten(Given)}' means '{Display.Shorten(Meant)}'";
}

/// <summary>A request's value of another type. It changes in its whole family of columns at once.</summary>
internal sealed record ValueSlip(int Block, ColumnGroup Family, Place Place, Term Meant) : Slip(Block, [])
{
    public override string Describe() => Describe(Place, Meant);
}

/// <summary>A prepared authorizer's value of another type. Its fact stays too, since requests share it.</summary>
internal sealed record StoredValueSlip(int Block, Place Place, Term Meant, Predicate[] AddedFacts)
    : Slip(Block, AddedFacts)
{
    public override string Describe() => Describe(Place, Meant);
}
