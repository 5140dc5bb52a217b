using TrustTools.Decisions;
using TrustTools.Limits;
using TrustTools.Qcm.Model;
using TrustTools.Qcm.Retrieval;
using TrustTools.Qcm.Syntax;
using TrustTools.Text;

namespace TrustTools.Qcm.Evaluation;

/// <summary>
/// One pass over a query with what is known so far. A name that has yet to be fetched has the value of no information
/// and is noted, so every pass gives a sound answer and the next can fetch everything that this one wanted at once.
/// </summary>
/// <param name="isGuarded">False for the round that works out Compromised- itself.</param>
internal sealed class Round(QueryRun run, WorkBudget budget, bool isGuarded = true) : INameResolver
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

    private SetValue ResolveRemote(GlobalName name, Filter? filter)
    {
        if (name.Name == SetName.Revoked && _settings.Lists.Where(list => list.Issuer == name.Owner).ToArray() is { Length: > 0 } lists)
        {
            return ResolveListed(name, lists, filter);
        }

        var pushed = run.Pushed(name);
        if (pushed is { IsEmpty: false })
        {
            return Bound(name, pushed, filter);
        }

        switch (run.Retriever.Find(name, filter))
        {
            case null:
                IsInexact = true;
                WantedOf(name).Add(filter);
                return SetValue.Unknown(name.Name.IsNegative);
            case Answered answer when answer.ReliedOn.Select(FindDistrust).FirstOrDefault(distrust => distrust is not null) is { } distrust:
                return Lack(name.Owner, name.Name, $"its answer rests on another's, and {distrust}");
            case Answered answer when _settings.Now - answer.RestsOnNegativeOf > _settings.MaxAge:
                return Lack(name.Owner, name.Name, $"its answer rests on negative information of {Display.Time(answer.RestsOnNegativeOf!.Value)}, which is older than -MaxAge");
            case Answered answer:
                NoteNegative(answer.RestsOnNegativeOf);
                NoteNegative(name.Name.IsNegative ? answer.ExpiresAt - answer.Lifetime : null);
                Use(answer.ExpiresAt, answer.ReliedOn.Append(name.Owner), answer.IsExact);
                _ = answer.Missing is not null && Missing.TryAdd(Printer.Print(name), $"its owner lacks {answer.Missing}");
                return answer.Set.Restrict(filter);
            case Certified certified:
                var group = run.Usable(certified, name.Name.IsNegative);
                IsInexact = true;
                return group.IsEmpty && (name.Name.IsNegative || group.Problem is not null) ? Lack(name.Owner, name.Name, group.Problem ?? "its peer has no certificate for it") : Bound(name, group, filter);
            case var failure:
                return Lack(name.Owner, name.Name, (pushed?.Problem is { } problem ? $"{problem}, and " : "") + ((Failed)failure).Problem);
        }
    }

    // Lists of one key come from different stores, so whatever any of them holds is revoked.
    private SetValue ResolveListed(GlobalName name, IListedBound[] lists, Filter? filter)
    {
        var union = new SetBuilder(budget);
        try
        {
            foreach (var (set, issuedAt, expiresAt) in lists.Select(list => list.Read(filter, _settings.Now)))
            {
                Use(expiresAt, [name.Owner], isExact: false);
                NoteNegative(issuedAt);
                union.AddAll(_settings.Now - issuedAt > _settings.MaxAge ? Lack(name.Owner, name.Name, "its list is older than -MaxAge") : set);
            }
        }
        catch (Revocation.RevocationUnknownException error)
        {
            return Lack(name.Owner, name.Name, error.Summary);
        }

        return union.Build();
    }

    /// <summary>The minimal model: the union of a positive name's lower bounds, or the intersection of a negative name's upper bounds.</summary>
    private SetValue Bound(GlobalName name, CertificateGroup certificates, Filter? filter)
    {
        var (isNegative, union, intersection) = (name.Name.IsNegative, new SetBuilder(budget), SetValue.Everything);
        IsInexact = true;
        _ = certificates.Problem is { } problem && Missing.TryAdd(Printer.Print(name), problem);
        var matching = certificates.Matching(filter).ToArray();
        var revocations = _settings.Revocation is null ? null : run.FindRevoked(Array.ConvertAll(matching, certificate => certificate.RevocationTarget.Id));
        foreach (var (certificate, index) in matching.Select((certificate, index) => (certificate, index)))
        {
            if (revocations?[index] is { } revocation)
            {
                // A certificate for somebody else is no reason for this denial.
                Revoked = isNegative || filter?.Whole is not { } sought || certificate.Bound.Value.Body is not Literal { Value: SetValue listed } || listed.Contains(sought)
                    ? $"a certificate for {Printer.Print(name)} {revocation}"
                    : Revoked;
                Lack(name.Owner, name.Name, $"its certificate {revocation}");
                continue;
            }

            SetValue bound;
            try
            {
                bound = certificate.ReliedOn.Select(FindDistrust).FirstOrDefault(found => found is not null) is { } distrust ? Lack(name.Owner, name.Name, $"its certificate rests on another's word, and {distrust}")
                    : Evaluate(certificate.Bound.Value, isNegative, filter) is var value && (value.IsFlat || !isNegative) ? value
                    : Lack(name.Owner, name.Name, "a negative set cannot hold sets");
            }
            catch (TrustException error) when (error.ErrorId == "QcmStuck")
            {
                bound = Lack(name.Owner, name.Name, $"in its certificate, {error.Summary}");
            }

            if (!bound.Equals(SetValue.Unknown(isNegative)))
            {
                Use(certificate.Envelope.ExpiresAt, certificate.ReliedOn.Append(name.Owner), isExact: false);
                NoteNegative(isNegative ? certificate.Envelope.IssuedAt : null);
                budget.Spend(isNegative ? bound.Weight + intersection.Weight : 0);
                intersection = isNegative ? intersection.Intersect(bound) : intersection;
                union.AddAll(isNegative ? SetValue.Empty : bound);
            }
        }

        return isNegative ? intersection : union.Build();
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
