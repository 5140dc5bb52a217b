using TrustTools.Decisions;
using TrustTools.Limits;
using TrustTools.Qcm.Model;
using TrustTools.Qcm.Syntax;
using TrustTools.Text;

namespace TrustTools.Qcm.Evaluation;

/// <summary>
/// One pass over a query with what is known so far. A name that has yet to be fetched has the value of no information
/// and is noted, so every pass gives a sound answer and the next can fetch everything that this one wanted at once.
/// </summary>
/// <param name="isGuarded">False for the round that works out Compromised- itself.</param>
internal sealed partial class Round(QueryRun run, WorkBudget budget, bool isGuarded = true) : INameResolver
{
    private const int MaxDepth = 200;

    private readonly Dictionary<(TrustPublicKey?, SetName, Filter?), SetValue> _values = [];
    private readonly Dictionary<SetName, (int Count, long Steps)> _filteredUse = [];
    private readonly HashSet<(TrustPublicKey?, SetName)> _inProgress = [];
    private readonly QuerySettings _settings = run.Settings;
    private readonly Dictionary<TrustPublicKey, string?> _distrust = [];

    public bool IsInexact { get; private set; }

    public DateTimeOffset? ValidUntil { get; private set; }

    /// <summary>When the oldest signed information about a negative name was issued.</summary>
    public DateTimeOffset? OldestNegative { get; private set; }

    /// <summary>What -Revocation last kept out.</summary>
    public string? Revoked { get; private set; }

    public HashSet<TrustPublicKey> ReliedOn { get; } = [];

    public Dictionary<GlobalName, HashSet<Filter?>> Wanted { get; } = [];

    /// <summary>By name, the first reason why it could not be had.</summary>
    public Dictionary<string, string> Missing { get; } = [];

    /// <summary>The last value that a <c>notin</c> or <c>except</c> kept out.</summary>
    public (Value Value, Expression Set, SourceSpan Guard)? Exclusion { get; private set; }

    /// <summary>Whether each definition gave what was asked of it, and each guard let a value through.</summary>
    public HashSet<Observation> Observations { get; } = [];

    private QcmPrinter Printer => new(_settings.Keys, isForPeople: true);

    public SetValue Evaluate(Closed expression, bool isNegative, Filter? filter) => new Evaluator(expression, this, budget).Evaluate(isNegative, filter);

    public void NoteUnlisted(Expression source) => Missing.TryAdd(Display.Shorten(Printer.Print(source)), "it has no finite bound, so its elements cannot be listed");

    public void NoteExcluded(Value value, Expression set, SourceSpan guard, bool isExcluded)
    {
        Exclusion = isExcluded ? (value, set, guard) : Exclusion;
        Observations.Add(new Observation(guard, !isExcluded));
    }

    public SetValue Resolve(TrustPublicKey? owner, SetName name, Filter? filter)
    {
        owner = owner == _settings.Program.Self ? null : owner;
        if (owner is not null && FindDistrust(owner) is { } distrust)
        {
            return Lack(owner, name, distrust);
        }

        if (isGuarded && owner is null && name == SetName.Compromised)
        {
            return ResolveCompromised(filter, out _);
        }

        // A file with an extra column revokes nothing, since its rows are tuples.
        if (owner is null && name.IsNegative && filter is not null && _settings.Program.Data.ContainsKey(name) && run.ReadData(name).Set?.HasOtherShapeThan(filter) == true)
        {
            return Lack(owner, name, "its data has another number of columns than the value that is tested against it");
        }

        if (_values.TryGetValue((owner, name, filter), out var known) || (filter is not null && _values.TryGetValue((owner, name, null), out known)))
        {
            return Charged(known.Restrict(filter), filter);
        }

        if (_inProgress.Count >= MaxDepth)
        {
            throw new LimitExceededException("depth", $"{MaxDepth} names that wait on each other");
        }

        if (!_inProgress.Add((owner, name)))
        {
            return Lack(owner, name, "it depends on itself");
        }

        try
        {
            budget.Spend(20);
            var value = owner is null ? ResolveLocal(name, ref filter, out var asked) : ResolveRemote(new GlobalName(owner, name), asked = filter);

            // Upper bounds combine soundly only on sets whose elements hold no set.
            value = !name.IsNegative || value.IsFlat ? value : Lack(owner, name, "a negative set cannot hold sets");
            value = name.IsNegative || _settings.Revocation is null ? value : WithoutRevokedKeys(value, asked);
            return (_values[(owner, name, filter)] = value).Restrict(asked);
        }
        finally
        {
            _inProgress.Remove((owner, name));
        }
    }

    /// <summary>A revoked key is no principal, so nothing that names it stays in a positive set.</summary>
    private SetValue WithoutRevokedKeys(SetValue set, Filter? asked)
    {
        budget.Spend(set.Weight);
        var mentions = set.IsCofinite ? [] : set.Listed.SelectMany(element => element.Keys.Select(key => (Element: element, Key: key))).ToArray();
        var entries = run.FindRevoked(Array.ConvertAll(mentions, mention => Revocation.RevocationId.Of(mention.Key)));
        var revoked = mentions.Zip(entries).Where(pair => pair.Second is not null).ToArray();
        foreach (var ((_, key), entry) in revoked.Where(pair => asked?.Matches(pair.First.Element) ?? false).Take(1))
        {
            Revoked = $"the key {Printer.Print(key)} {entry}";
        }

        return revoked.Length == 0 ? set : new SetValue([.. set.Listed.Except(revoked.Select(pair => pair.First.Element))]);
    }

    private SetValue Charged(SetValue set, Filter? filter)
    {
        budget.Spend(filter is null ? 1 : set.Listed.Count);
        return set;
    }

    /// <summary>The compromise guard. It covers every signer: in definitions, in certificates, and behind a peer's answer.</summary>
    private string? FindDistrust(TrustPublicKey key)
    {
        if (run.FindRevoked(key) is { } revocation)
        {
            return Revoked = $"the key {Printer.Print(key)} {revocation}";
        }

        if (!isGuarded || key == _settings.Program.Self || !_settings.Program.Defines(SetName.Compromised))
        {
            return null;
        }

        if (_distrust.TryGetValue(key, out var known))
        {
            return known;
        }

        var isListed = ResolveCompromised(Filter.Exactly(new Constant(key)), out var isPartial).Contains(new Constant(key));
        return _distrust[key] = !isListed ? null : $"the key {Printer.Print(key)} {(isPartial ? "may be compromised, since Compromised- is not fully known" : "is compromised")}";
    }

    // The delegates of Compromised- are the one thing it cannot guard; a round of its own keeps what they say from being reused.
    private SetValue ResolveCompromised(Filter? filter, out bool isPartial)
    {
        var other = new Round(run, budget, isGuarded: false);
        var compromised = other.Resolve(null, SetName.Compromised, filter);
        isPartial = other.Missing.Count + other.Wanted.Count > 0;
        budget.Spend(1 + other.Missing.Count + other.Wanted.Sum(wanted => wanted.Value.Count));
        Use(other.ValidUntil, other.ReliedOn, isExact: !other.IsInexact);
        NoteNegative(other.OldestNegative);
        Observations.UnionWith(other.Observations);
        other.Missing.ToList().ForEach(missing => Missing.TryAdd(missing.Key, missing.Value));
        other.Wanted.ToList().ForEach(wanted => WantedOf(wanted.Key).UnionWith(wanted.Value));
        return compromised;
    }

    private SetValue ResolveLocal(SetName name, ref Filter? filter, out Filter? asked)
    {
        asked = filter;
        if (!_settings.Program.Definitions.TryGetValue(name, out var definition))
        {
            filter = null;
            var (set, problem) = run.ReadData(name);
            return set ?? Lack(null, name, problem!);
        }

        // When a filter does not make a definition cheap, a join would pay for all of it at each row: build it once instead.
        var (count, steps) = _filteredUse.GetValueOrDefault(name);
        filter = count >= 8 && steps > 1000L * count ? null : filter;
        var before = budget.Spent;
        var value = Evaluate(definition.Value, name.IsNegative, filter);
        _filteredUse[name] = (count + 1, steps + budget.Spent - before);
        Observations.Add(new Observation(definition.Span, value.IsCofinite || value.Listed.Count > 0, CanFail: filter is not null));
        return value;
    }

    private HashSet<Filter?> WantedOf(GlobalName name) => Wanted.TryGetValue(name, out var filters) ? filters : Wanted[name] = [];

    private void NoteNegative(DateTimeOffset? issuedAt) => OldestNegative = OldestNegative is null || issuedAt < OldestNegative ? issuedAt : OldestNegative;

    private void Use(DateTimeOffset? expiresAt, IEnumerable<TrustPublicKey> signers, bool isExact)
    {
        ValidUntil = ValidUntil is null || expiresAt < ValidUntil ? expiresAt : ValidUntil;
        ReliedOn.UnionWith(signers);
        IsInexact |= !isExact;
    }

    private SetValue Lack(TrustPublicKey? owner, SetName name, string problem)
    {
        budget.Spend(50);
        IsInexact = true;
        Missing.TryAdd(owner is null ? name.ToString() : Printer.Print(new GlobalName(owner, name)), problem);
        return SetValue.Unknown(name.IsNegative);
    }
}
