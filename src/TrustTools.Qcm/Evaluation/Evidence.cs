using TrustTools.Decisions;
using TrustTools.Limits;
using TrustTools.Qcm.Model;
using TrustTools.Qcm.Syntax;
using TrustTools.Text;

namespace TrustTools.Qcm.Evaluation;

/// <summary>A value that a <c>notin</c> or <c>except</c> kept out.</summary>
internal sealed record Exclusion(Value Value, Expression Set, SourceSpan Guard);

/// <summary>
/// What one round used, lacked and saw: how far its answer holds, what to fetch next, and what to tell a person.
/// </summary>
internal sealed class Evidence(KeyNames keys, WorkBudget budget)
{
    private const int MaxNearMisses = 10;
    private const long StepsToNoteLack = 50;

    public QcmPrinter Printer { get; } = new(keys, isForPeople: true);

    /// <summary>Whether any name so far has had only a bound for its value.</summary>
    public bool IsInexact { get; private set; }

    public DateTimeOffset? ValidUntil { get; private set; }

    /// <summary>When the oldest signed information about a negative name was issued.</summary>
    public DateTimeOffset? OldestNegative { get; private set; }

    /// <summary>What -Revocation last kept out.</summary>
    public string? Revoked { get; set; }

    public HashSet<TrustPublicKey> ReliedOn { get; } = [];

    /// <summary>The names that have yet to be fetched, with the elements that are wanted of each.</summary>
    public Dictionary<GlobalName, HashSet<Filter?>> Wanted { get; } = [];

    /// <summary>By name, the first reason why it could not be had.</summary>
    public Dictionary<string, string> Missing { get; } = [];

    public Exclusion? LastExclusion { get; private set; }

    /// <summary>The first few.</summary>
    public List<NearMiss> NearMisses { get; } = [];

    /// <summary>Whether each definition gave what was asked of it, and each guard let a value through.</summary>
    public HashSet<Observation> Observations { get; } = [];

    public void NoteInexact() => IsInexact = true;

    public void Use(DateTimeOffset? expiresAt, IEnumerable<TrustPublicKey> signers, bool isExact)
    {
        ValidUntil = Earlier(ValidUntil, expiresAt);
        ReliedOn.UnionWith(signers);
        IsInexact |= !isExact;
    }

    public void NoteNegative(DateTimeOffset? issuedAt) => OldestNegative = Earlier(OldestNegative, issuedAt);

    /// <returns>The value of no information, which stands in until the name is fetched.</returns>
    public SetValue Want(GlobalName name, Filter? filter)
    {
        IsInexact = true;
        Wanted.TryAdd(name, []);
        Wanted[name].Add(filter);
        return SetValue.Unknown(name.Name.IsNegative);
    }

    /// <returns>The value of no information.</returns>
    public SetValue Lack(TrustPublicKey? owner, SetName name, string problem)
    {
        Lack(Describe(owner, name), problem);
        return SetValue.Unknown(name.IsNegative);
    }

    public SetValue Lack(GlobalName name, string problem) => Lack(name.Owner, name.Name, problem);

    public void Lack(Expression set, string problem) => Lack(Describe(set), problem);

    public void NoteGuard(Value value, Expression set, SourceSpan guard, bool isExcluded)
    {
        if (isExcluded)
        {
            LastExclusion = new Exclusion(value, set, guard);
        }

        Observations.Add(new Observation(guard, Held: !isExcluded));
    }

    /// <summary>Notes why a set keeps out what is wanted of it, if that is not plain from its entries.</summary>
    public void NoteDoubts(SetValue set, Expression source, Filter? filter)
    {
        if (set.Leeway is { } leeway && filter is not null)
        {
            NoteDoubts(leeway, filter, () => Describe(source));
        }
    }

    public void NoteDoubts(SetValue set, TrustPublicKey? owner, SetName name, Filter? filter)
    {
        if (set.Leeway is { } leeway && filter is not null)
        {
            NoteDoubts(leeway, filter, () => Describe(owner, name));
        }
    }

    /// <summary>Takes over what another round used and lacked on this one's behalf.</summary>
    public void Absorb(Evidence other)
    {
        budget.Spend(1 + other.Missing.Count + other.Wanted.Sum(wanted => wanted.Value.Count));
        Use(other.ValidUntil, other.ReliedOn, isExact: !other.IsInexact);
        NoteNegative(other.OldestNegative);
        Observations.UnionWith(other.Observations);
        foreach (var (name, problem) in other.Missing)
        {
            Missing.TryAdd(name, problem);
        }

        foreach (var (name, filters) in other.Wanted)
        {
            Wanted.TryAdd(name, []);
            Wanted[name].UnionWith(filters);
        }
    }

    private static DateTimeOffset? Earlier(DateTimeOffset? one, DateTimeOffset? other) =>
        one is null || other < one ? other : one;

    private void Lack(string name, string problem)
    {
        budget.Spend(StepsToNoteLack);
        IsInexact = true;
        Missing.TryAdd(name, problem);
    }

    private void NoteDoubts(Leeway leeway, Filter filter, Func<string> name)
    {
        if (leeway.FindMisfit(filter) is { } problem)
        {
            Lack(name(), problem);
        }
        else if (filter.Whole is { } value)
        {
            NoteMatch(value, leeway.FindEntry(value) ?? value);
        }
        else if (leeway.EntriesLike(filter).FirstOrDefault() is { } row)
        {
            NoteMatch(filter.Respell(row)!, row);
        }

        void NoteMatch(Value value, Value entry)
        {
            var guess = leeway.Guesses?.GetValueOrDefault(entry);
            var isDoubtful = guess is not null || !value.Equals(entry);
            if (isDoubtful && NearMisses.Count < MaxNearMisses && !NearMisses.Exists(miss => miss.Value.Equals(value)))
            {
                NearMisses.Add(new NearMiss(value, entry, name(), guess));
            }
        }
    }

    private string Describe(TrustPublicKey? owner, SetName name) =>
        owner is null ? name.ToString() : Printer.Print(new GlobalName(owner, name));

    private string Describe(Expression set) =>
        set is NameReference { Owner: null } local ? local.Name.ToString() : Display.Shorten(Printer.Print(set));
}
