using TrustTools.Policy.Model;
using TrustTools.Text;

namespace TrustTools.Policy.Evaluation;

/// <summary>Words findings for a person.</summary>
internal static class Wording
{
    private const int MembershipsShown = 6;

    /// <summary>"holds(...) is false: ..." with the facts behind it.</summary>
    public static string Describe(Finding finding, State state, EntityTable entities)
    {
        var literal = finding.Literal.Spell(entities);
        var answer = finding.Answer.ToString().ToLowerInvariant();
        return finding.Literal.Atom.Relation == Relation.True
            ? $"the constant is {answer}"
            : $"{literal} is {answer}: {Grounds(finding, state, entities)}";
    }

    public static TrustException Inconsistency(Clash clash, EntityTable entities, string where) =>
        new(
            "InconsistentPolicy",
            FailureKind.InvalidData,
            $"{where} is inconsistent: {clash.Asserted.Describe(entities)} "
                + clash.Finding switch
                {
                    { Literal.Atom.Relation: Relation.True } => "can never hold.",
                    { Above: [], Source: { } opposite } =>
                        $"clashes with {clash.State.Find(opposite.Atom)?.Describe(entities)}.",
                    var finding => $"cannot hold, because {Grounds(finding, clash.State, entities)}.",
                }
        );

    private static string Grounds(Finding finding, State state, EntityTable entities)
    {
        var memberships = finding
            .Memberships.Take(MembershipsShown + 1)
            .Select(atom => new Literal(atom, true).Spell(entities))
            .ToArray();
        var path = Display.List(
            memberships.Length > MembershipsShown ? [.. memberships[..MembershipsShown], "others"] : memberships
        );
        return finding switch
        {
            { Source: { } source } => $"{state.Find(source.Atom)?.Describe(entities)} is stated"
                + (path.Length > 0 ? $" and inherited through {path}" : ""),
            { Answer: Answer.Unknown, Literal.Atom.IsMembership: true } =>
                "no chain of memberships leads there, and its negation is not stated",
            { Answer: Answer.Unknown } => "nothing grants or denies it",
            _ => path.Length > 0 ? $"the memberships {path} lead there" : "every group contains itself",
        };
    }
}
