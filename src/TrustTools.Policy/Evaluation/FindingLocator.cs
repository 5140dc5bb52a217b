using TrustTools.Decisions;
using TrustTools.Policy.Model;

namespace TrustTools.Policy.Evaluation;

/// <summary>Finds the lines that findings rest on or, when nothing decided them, the facts that come nearest.</summary>
internal sealed class FindingLocator(PolicyModel policy, Run run)
{
    private const int NearestShown = 4;

    public IEnumerable<TrustLocation> Locate(IEnumerable<Finding> findings) =>
        run
            .Steps.Where(step => !step.Applied)
            .SelectMany(Skipped)
            .Concat(findings.SelectMany(Grounds))
            .Concat(
                run.Steps.Where(step => step.Applied)
                    .Select(step => new TrustLocation(step.Model.Transformation.Span, $"applied in step {step.Number}"))
            );

    private IEnumerable<TrustLocation> Skipped(PolicyStep step) =>
        TrustLocation
            .At(
                Array.Find(step.Model.Precondition, part => part.Literal == step.Unmet!.Literal).Span,
                $"kept step {step.Number} from applying"
            )
            .Concat(Grounds(step.Unmet!));

    private IEnumerable<TrustLocation> Grounds(Finding finding)
    {
        if (finding.Answer == Answer.Unknown)
        {
            return Nearest(finding.Literal.Atom).SelectMany(fact => TrustLocation.At(fact.Span, "comes nearest"));
        }

        var used = finding.Source is { } source ? finding.Memberships.Prepend(source.Atom) : finding.Memberships;
        return used.SelectMany(atom => TrustLocation.At(run.State.Find(atom)?.Span, "was used"));
    }

    /// <summary>Grants that fit in all positions but one, and the memberships on either side of the gap.</summary>
    private IEnumerable<Stated> Nearest(Atom sought)
    {
        var above = Enumerable.Range(0, sought.Arity).Select(position => Above(sought[position])).ToArray();
        var grants =
            sought.Relation != Relation.Holds
                ? []
                : policy
                    .Facts.All.Where(fact =>
                        fact.Atom.Relation == Relation.Holds
                        && Enumerable.Range(0, 3).Count(position => above[position].Contains(fact.Atom[position])) == 2
                    )
                    .Take(NearestShown)
                    .ToArray();
        var unreached = grants
            .SelectMany(grant =>
                Enumerable
                    .Range(0, 3)
                    .Where(position => !above[position].Contains(grant.Atom[position]))
                    .Select(position => grant.Atom[position])
            )
            .ToHashSet();
        var memberships = policy.Facts.All.Where(fact => fact.Atom.IsMembership);
        return grants
            .Concat(memberships.Where(fact => above.Any(groups => groups.Contains(fact.Atom.First))).Take(NearestShown))
            .Concat(
                memberships
                    .Where(fact =>
                        unreached.Contains(fact.Atom.Second)
                        || (sought.IsMembership && fact.Atom.Second == sought.Second)
                    )
                    .Take(NearestShown)
            );
    }

    private HashSet<int> Above(int entity)
    {
        HashSet<int> found = [entity];
        for (var pending = new Queue<int>(found); pending.TryDequeue(out var next); )
        {
            foreach (var (atom, isPositive) in run.State.At(next, Direction.Up))
            {
                if (isPositive && found.Add(atom.Second))
                {
                    pending.Enqueue(atom.Second);
                }
            }
        }

        return found;
    }
}
