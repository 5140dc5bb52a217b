using TrustTools.Policy.Evaluation;
using TrustTools.Policy.Model;

namespace TrustTools.Policy;

/// <summary>Why one part of a query has its answer.</summary>
public sealed class PolicyProof
{
    private readonly Stated? _source;

    internal PolicyProof(Finding finding, Run run)
    {
        Finding = finding;
        Run = run;
        _source = finding.Source is { } source ? run.State.Find(source.Atom) : null;
    }

    public string Literal => Finding.Literal.Spell(Run.Entities);

    /// <summary><c>True</c>, <c>False</c> or <c>Unknown</c>.</summary>
    public string Answer => Finding.Answer.ToString();

    /// <summary>The stated fact that decided it; null when memberships alone did, or nothing.</summary>
    public string? Fact => _source?.Literal.Spell(Run.Entities);

    /// <summary>The memberships through which it is inherited.</summary>
    public string[] Memberships => [.. Finding.Memberships.Select(atom => new Literal(atom, true).Spell(Run.Entities))];

    public string? Path => _source?.Span?.Source.Path;

    /// <summary>Where the fact, or the effect that stated it, is written.</summary>
    public int? Line => _source?.Span?.Line;

    internal Finding Finding { get; }

    internal Run Run { get; }

    public override string ToString() => Wording.Describe(Finding, Run.State, Run.Entities);
}
