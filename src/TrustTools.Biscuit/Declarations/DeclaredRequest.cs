using TrustTools.Biscuit.Datalog;
using TrustTools.Declarations;

namespace TrustTools.Biscuit.Declarations;

/// <summary>What the caller's facts are for.</summary>
internal enum RequestPurpose
{
    Decision,

    /// <summary>The facts may also stand in for a token's.</summary>
    Simulation,

    /// <summary>Nothing is decided, so the request need not be complete.</summary>
    Query,
}

/// <summary>The caller's facts, spelt and typed as the authorizer declares them.</summary>
/// <param name="Fault">Why the request is invalid; null when it is not.</param>
internal sealed record DeclaredRequest(IReadOnlyList<Predicate> Facts, string? Fault)
{
    /// <summary>Those of the facts that a simulation gave in place of a token's.</summary>
    public IReadOnlyList<Predicate> TokenFacts { get; init; } = [];

    /// <summary>Whether the caller also gave a value that no fact can hold.</summary>
    public bool IsIncomplete { get; init; }

    /// <summary>Throws for a name that is not declared, which is the caller's fault and not the requester's.</summary>
    public static DeclaredRequest Read(
        DeclaredAuthorizer authorizer,
        IReadOnlyList<Predicate> given,
        RequestPurpose purpose
    )
    {
        List<Predicate> facts = new(given.Count);
        List<Predicate> tokenFacts = [];
        foreach (var fact in given)
        {
            var declared = Find(authorizer.Declaration, fact.Name, purpose);
            var converted = declared is null ? fact : Convert(declared, fact);
            if (converted is null)
            {
                continue;
            }

            facts.Add(converted);
            if (declared?.Supplier == Supplier.Token)
            {
                tokenFacts.Add(converted);
            }
        }

        return new DeclaredRequest(facts, FindFault(authorizer, facts, purpose)) { TokenFacts = tokenFacts };
    }

    /// <summary>
    /// The entry that a name of the caller's falls under; null when there is no request line to hold it to.
    /// </summary>
    public static DeclaredName? Find(Declaration declaration, string name, RequestPurpose purpose)
    {
        var declared = DatalogDeclarations.Find(declaration, name);
        if (declared?.Supplier == Supplier.Request || (declared is not null && purpose == RequestPurpose.Simulation))
        {
            return declared;
        }

        if (declaration.HasRequestLine || declared is not null)
        {
            throw declaration.Undeclared(name, "-Fact");
        }

        return null;
    }

    /// <summary>
    /// Null for a blank cell. Text that is no value of its type stays as it is, and is found by the check.
    /// </summary>
    private static Predicate? Convert(DeclaredName declared, Predicate fact)
    {
        if (fact.Terms is [StringTerm only] && declared.IsLeftBlank(only.Value))
        {
            return null;
        }

        var terms =
            fact.Terms.Length == declared.Terms.Length ? [.. fact.Terms.Zip(declared.Terms, Convert)] : fact.Terms;
        return new Predicate(declared.Name, terms);
    }

    private static Term Convert(Term term, DeclaredType type)
    {
        if (term is not StringTerm text || type.Kind is DeclaredKind.String or DeclaredKind.Any)
        {
            return term;
        }

        return type.Read(text.Value) switch
        {
            long integer => new IntegerTerm(integer),
            bool truth => BoolTerm.Of(truth),
            byte[] bytes => new BytesTerm(bytes),
            DateTimeOffset moment when moment >= DateTimeOffset.UnixEpoch => DateTerm.From(moment),
            _ => term,
        };
    }

    private static string? FindFault(DeclaredAuthorizer authorizer, List<Predicate> facts, RequestPurpose purpose)
    {
        foreach (var (declared, stated) in authorizer.RequestNames)
        {
            List<Predicate> all = [.. stated, .. facts.Where(fact => fact.Name == declared.Name)];
            var mayBeLeftOut = purpose == RequestPurpose.Query && all.Count == 0;
            if (!mayBeLeftOut && DatalogDeclarations.FindFault(declared, all) is { } fault)
            {
                return $"the request has {fault}";
            }
        }

        return null;
    }
}
