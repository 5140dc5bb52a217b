using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Declarations;
using TrustTools.Biscuit.Doubts;
using TrustTools.Limits;

namespace TrustTools.Biscuit.Evaluation;

/// <summary>
/// An authorizer compiled once and only read afterwards, so that any number of requests and threads can share it.
/// </summary>
internal sealed class PreparedAuthorizer
{
    public PreparedAuthorizer(DatalogBlock source)
    {
        Source = source;
        Declared = source.Declaration is null ? null : new DeclaredAuthorizer(source, source.Declaration);
        Vocabulary = new Vocabulary(source, Origins.AuthorizerIndex);
        foreach (var fact in source.Facts)
        {
            Store.State(fact, Origins.AuthorizerIndex);
        }

        StatesTime = source.Facts.Any(fact => fact.IsTime);
        Rules = CompiledStatement.CompileAll(source.Rules, Origins.AuthorizerIndex, Store);
        Checks = CompiledStatement.CompileAll(source.Checks, Origins.AuthorizerIndex, Store);
        Policies = CompiledStatement.CompileAll(source.Policies, Origins.AuthorizerIndex, Store);
        Shadowing = World.FindShadowing([.. Rules, .. Checks, .. Policies]);
    }

    public DatalogBlock Source { get; }

    /// <summary>Null when it has no declaration.</summary>
    public DeclaredAuthorizer? Declared { get; }

    public Vocabulary Vocabulary { get; }

    public FactStore Store { get; } = new();

    public bool StatesTime { get; }

    public CompiledStatement[] Rules { get; }

    public CompiledStatement[] Checks { get; }

    public CompiledStatement[] Policies { get; }

    /// <summary>Why no evaluation may start, or null.</summary>
    public string? Shadowing { get; }

    /// <summary>
    /// The rules whose consequences for the authorizer's own facts are already in <see cref="Store"/>.
    /// </summary>
    public IReadOnlySet<CompiledStatement> AppliedRules { get; private set; } = new HashSet<CompiledStatement>();

    /// <summary>The rules that fire on the authorizer's own facts; null when that has not been worked out.</summary>
    public IReadOnlySet<CompiledStatement>? AlwaysFiring { get; private set; }

    /// <summary>The terms and keys that the request gave for its parameters.</summary>
    public IReadOnlyDictionary<string, object>? Parameters { get; init; }

    /// <summary>
    /// Also derives what follows from the authorizer alone. Rules only ever add facts and every rule trusts the
    /// authorizer, so each request would derive the same.
    /// </summary>
    public static PreparedAuthorizer ForManyRequests(DatalogBlock source, CancellationToken cancellation = default)
    {
        var authorizer = new PreparedAuthorizer(source);
        if (authorizer.Shadowing is not null)
        {
            return authorizer;
        }

        var settings = EvaluationSettings.Default;
        var budget = new WorkBudget(settings.MaxSteps, settings.Timeout, cancellation);
        CompiledStatement[] rules = [.. authorizer.Rules.Where(rule => !rule.Queries[0].CallsHost)];
        try
        {
            var engine = new RuleEngine(
                authorizer.Store,
                new TrustScopes([]),
                settings,
                budget,
                new ExpressionEvaluator(budget, settings.Functions)
            );
            engine.Saturate(rules, authorizer.AppliedRules);
            authorizer.AppliedRules = rules.ToHashSet();
            authorizer.AlwaysFiring = engine.Fired;
            return authorizer;
        }
        catch (TrustException)
        {
            // Each request will meet the same error or limit, under its own settings, and report it in its decision.
            return new PreparedAuthorizer(source);
        }
    }
}
