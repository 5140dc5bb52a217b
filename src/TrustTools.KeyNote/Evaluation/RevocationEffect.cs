using TrustTools.KeyNote.Model;

namespace TrustTools.KeyNote.Evaluation;

/// <summary>What revocation does to the answer of a query.</summary>
internal static class RevocationEffect
{
    public static ComplianceCheck AskWithoutRevokedRequesters(IReadOnlyList<AssertionSet> sets, ComplianceCheck first)
    {
        // Conditions can read the list of requesters, so the revoked ones leave that too.
        var revoked = first.RevokedRequesters;
        var names = first.Query.Requesters.Where(name => !revoked.ContainsKey(RequesterNames.Read(name)));
        var query = first.Query with { Requesters = [.. names] };
        return new ComplianceCheck(sets, query, [.. first.Requesters.Except(revoked.Keys)]);
    }

    /// <summary>The revocation without which the request would have been allowed; null when there is none.</summary>
    /// <param name="query">As it was first asked, with any revoked requesters.</param>
    /// <param name="check">The answer without whatever is revoked.</param>
    public static string? FindDecisive(
        IReadOnlyList<AssertionSet> sets,
        ComplianceQuery query,
        Principal[] requesters,
        ComplianceCheck check,
        IReadOnlyDictionary<Principal, string> revokedRequesters
    )
    {
        if (check.MeetsMinimum || check.RevokedLinks.Count + revokedRequesters.Count == 0)
        {
            return null;
        }

        var unrevoked = new ComplianceCheck(sets, query with { Revocation = null }, requesters);
        if (!unrevoked.MeetsMinimum)
        {
            return null;
        }

        if (revokedRequesters.Count > 0)
        {
            return revokedRequesters.Values.First();
        }

        // A link on the path that would have granted the request is named before any other.
        var used = unrevoked
            .Result.Trace()
            .Select(step => step.Link.Assertion)
            .ToHashSet(ReferenceEqualityComparer.Instance);
        var (link, why) = check.RevokedLinks.OrderBy(revoked => !used.Contains(revoked.Key.Assertion)).First();
        return $"{link} would have granted this, but {why}";
    }
}
