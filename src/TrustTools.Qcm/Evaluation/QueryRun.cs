using TrustTools.Limits;
using TrustTools.Qcm.Model;
using TrustTools.Qcm.Retrieval;
using TrustTools.Revocation;

namespace TrustTools.Qcm.Evaluation;

/// <summary>One query from start to end: it evaluates, fetches what that wanted, and repeats until nothing more is.</summary>
internal sealed class QueryRun(QuerySettings settings)
{
    private readonly Dictionary<SetName, (SetValue?, string?)> _data = [];
    private readonly Dictionary<Certified, CertificateGroup> _usable = [];

    private readonly Dictionary<GlobalName, CertificateGroup> _pushed = settings.Certificates
        .Where(certificate => !certificate.Bound.Name.IsNegative || !(settings.Refreshes || settings.Program.Cache.HasSeenNewer(certificate)))
        .GroupBy(certificate => new GlobalName(certificate.Issuer, certificate.Bound.Name))
        .ToDictionary(group => group.Key, group => new CertificateGroup(group, group.Key.Name.IsNegative, settings));

    private readonly Dictionary<RevocationId, RevocationEntry?> _revocations = [];

    public QuerySettings Settings => settings;

    public Retriever Retriever { get; } = new(settings);

    /// <param name="suffices">Whether a result is all that is needed, although more could be fetched.</param>
    public (T Result, Round Round) Run<T>(Func<Round, T> evaluate, Func<T, bool>? suffices = null)
    {
        var budget = new WorkBudget(settings.MaxSteps, settings.Timeout + TimeSpan.FromMinutes(5), settings.Cancellation);
        settings.Revocation?.Find([], settings.Now);
        while (true)
        {
            var round = new Round(this, budget);
            T result;
            try
            {
                result = evaluate(round);
            }
            catch (InsufficientExecutionStackException)
            {
                throw new LimitExceededException("depth", "what the stack can hold");
            }

            if (round.Wanted.Count == 0 || suffices?.Invoke(result) == true)
            {
                return (result, round);
            }

            Retriever.Fetch(round.Wanted);
        }
    }

    /// <summary>Asks about all the ids at once, and about each only once in a query.</summary>
    public RevocationEntry?[] FindRevoked(RevocationId[] ids)
    {
        if (settings.Revocation is { } source && Array.FindAll(ids, id => !_revocations.ContainsKey(id)) is { Length: > 0 } unknown)
        {
            var entries = source.Find(unknown, settings.Now);
            Array.ForEach(unknown, id => _revocations[id] = null);
            entries.ToList().ForEach(entry => _revocations[entry.Id] = entry);
        }

        return Array.ConvertAll(ids, _revocations.GetValueOrDefault);
    }

    public RevocationEntry? FindRevoked(TrustPublicKey key) => settings.Revocation is null ? null : FindRevoked([RevocationId.Of(key)])[0];

    public CertificateGroup? Pushed(GlobalName name) => _pushed.GetValueOrDefault(name);

    public CertificateGroup Usable(Certified fetched, bool isNegative) =>
        _usable.TryGetValue(fetched, out var group) ? group : _usable[fetched] = new CertificateGroup(fetched.Certificates, isNegative, settings);

    /// <summary>Reads live data once, so that the whole query sees one state of it.</summary>
    public (SetValue? Set, string? Problem) ReadData(SetName name)
    {
        if (!_data.TryGetValue(name, out var read))
        {
            try
            {
                read = settings.Program.Data.TryGetValue(name, out var source) ? (source.Read(name.IsNegative), null) : (null, "the program does not define it");
                read = name == SetName.Compromised && read.Item1?.Listed.Any(item => item is not Constant { Content: TrustPublicKey }) == true ? (null, "its data holds something other than keys") : read;
            }
            catch (TrustException error)
            {
                read = (null, $"its data could not be read: {error.Summary}");
            }
        }

        return _data[name] = read;
    }
}
