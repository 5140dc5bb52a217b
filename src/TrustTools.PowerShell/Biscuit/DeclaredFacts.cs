using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Declarations;
using TrustTools.Declarations;

namespace TrustTools.PowerShell;

/// <summary>Reads -Fact for an authorizer that has a declaration.</summary>
internal static class DeclaredFacts
{
    public static DeclaredRequest Read(DeclaredAuthorizer authorizer, object? tables, RequestPurpose purpose)
    {
        if (!authorizer.Declaration.HasRequestLine || Arguments.Unwrap(tables) is Predicate[])
        {
            return DeclaredRequest.Read(authorizer, TermConversion.ToFacts(tables), purpose);
        }

        List<Predicate> facts = [];
        string? unusable = null;
        foreach (
            var (name, value) in RequestTables.Each(tables).SelectMany(table => Entries(table, authorizer.Declaration))
        )
        {
            // The name comes first: an undeclared one is the caller's fault, whatever its value.
            var declared = DeclaredRequest.Find(authorizer.Declaration, name, purpose)!;
            try
            {
                facts.AddRange(TermConversion.ToFacts(declared.Name, value));
            }
            catch (TrustException error)
            {
                unusable ??= $"the request has a value that is not as declared. {error.Summary.TrimEnd('.')}";
            }
        }

        var request = DeclaredRequest.Read(authorizer, facts, purpose);
        return unusable is null ? request : request with { Fault = unusable, IsIncomplete = true };
    }

    private static IEnumerable<(string Name, object? Value)> Entries(object? table, Declaration declaration) =>
        TermConversion
            .FactEntries(table)
            .Where(entry => !RequestTables.IsIgnored(entry.Name, declaration))
            .Select(entry =>
                RequestTables.IsEmptyCell(table, entry.Value) ? (entry.Name, Array.Empty<object>()) : entry
            );
}
