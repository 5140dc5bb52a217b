namespace TrustTools.KeyNote.Evaluation;

/// <summary>Asks a query again under each other reading that its attributes invite.</summary>
internal static class OtherReadings
{
    /// <summary>The slip without which the answer would be lower; null when no reading lowers it.</summary>
    public static string? FindDoubt(IReadOnlyList<AssertionSet> sets, ComplianceCheck exact) =>
        exact.Value == 0 || exact.Attributes.NearMisses.Count == 0 ? null : Search(sets, exact);

    // One reading can bring another slip to light, such as "5,000" under a name in the wrong case.
    private static string? Search(IReadOnlyList<AssertionSet> sets, ComplianceCheck exact)
    {
        HashSet<Reading> tried = [Reading.Exact];
        var pending = new Queue<ComplianceCheck>([exact]);
        while (pending.TryDequeue(out var known))
        {
            foreach (var miss in known.Attributes.NearMisses.ToArray())
            {
                var reading = known.Query.Reading | miss.Reading;
                if (!tried.Add(reading))
                {
                    continue;
                }

                ComplianceCheck other;
                try
                {
                    other = new ComplianceCheck(sets, Reread(exact, reading), exact.Requesters);
                }
                catch (TrustException error) when (error.Kind == FailureKind.InvalidArgument)
                {
                    return $"{miss.Description}; read another way, the request fails: {error.Summary}";
                }

                if (other.Value < exact.Value)
                {
                    return Describe(exact, known, other);
                }

                pending.Enqueue(other);
            }
        }

        return null;
    }

    // The first evaluation's scope stands in for the caller's lookup, which is asked only once for each name.
    private static ComplianceQuery Reread(ComplianceCheck exact, Reading reading) =>
        exact.Query with
        {
            Reading = reading,
            Lookup = exact.Query.Lookup is null ? null : name => exact.Attributes.LookUp(name),
        };

    private static string Describe(ComplianceCheck exact, ComplianceCheck previous, ComplianceCheck other)
    {
        var slips = other
            .Attributes.NearMisses.Concat(previous.Attributes.NearMisses)
            .Where(miss => other.Query.Reading.HasFlag(miss.Reading))
            .Select(miss => miss.Description)
            .Distinct();
        var lower = exact.Query.Describe(other.Value);
        var higher = exact.Query.Describe(exact.Value);
        return $"the answer is {higher} as written, but {lower} when read another way: {string.Join("; ", slips)}";
    }
}
