using System.Runtime.InteropServices;
using TrustTools.KeyNote.Model;

namespace TrustTools.KeyNote.Evaluation;

/// <summary>How a principal was reached: at what cost, and by which link, or by none when it is a requester.</summary>
internal readonly record struct Support(long Cost, Link? Link);

/// <summary>
/// The least fixed point, found as in Dijkstra's algorithm. Principals settle cheapest first, starting from the requesters,
/// and a threshold is met at the cost of the last member it needs. Each edge is crossed once, nothing recurses, and a cycle
/// gives nothing, because a link fires only from principals that have already settled.
/// </summary>
internal sealed class Propagation
{
    private readonly Dictionary<Principal, Support> _settled = [];
    private readonly Dictionary<(Link, Threshold), List<LicenseeNode>> _arrived = [];
    private readonly PriorityQueue<(Principal Principal, Link? Link), (long Cost, int Order)> _pending = new();
    private readonly Func<Link, long, long?> _weigh;
    private int _order;

    /// <param name="weigh">A link's cost from that of its licensees, and never less; null when the link gives nothing.</param>
    public Propagation(DelegationIndex edges, IEnumerable<Principal> requesters, Func<Link, long, long?> weigh)
    {
        _weigh = weigh;
        foreach (var requester in requesters)
        {
            _pending.Enqueue((requester, null), (0, _order++));
        }

        edges.To(null).ForEach(edge => Fire(edge.Link, 0));
        while (Policy is null && _pending.TryDequeue(out var next, out var priority))
        {
            if (_settled.TryAdd(next.Principal, new Support(priority.Cost, next.Link)))
            {
                edges.To(next.Principal).ForEach(edge => Arrive(edge, priority.Cost));
            }
        }
    }

    public Support? Policy => _settled.TryGetValue(Principal.Policy, out var support) ? support : null;

    /// <summary>The thresholds that some of their members reached, but too few.</summary>
    public IEnumerable<(Link Link, Threshold Threshold, List<LicenseeNode> Arrived)> Unmet =>
        _arrived.Where(entry => entry.Value.Count < entry.Key.Item2.Needed).Select(entry => (entry.Key.Item1, entry.Key.Item2, entry.Value));

    /// <summary>The links that support POLICY, each once and nearest first, with the licensees that satisfied it.</summary>
    public IEnumerable<(Link Link, long Cost, Principal[] Licensees)> Trace()
    {
        var seen = new HashSet<Principal> { Principal.Policy };
        var pending = new Queue<Principal>(seen);
        while (pending.TryDequeue(out var principal))
        {
            if (_settled.GetValueOrDefault(principal) is { Link: { } link } support)
            {
                Principal[] licensees = link.Assertion.Licensees is { } field ? [.. Members(link, field.Root)] : [];
                yield return (link, support.Cost, licensees);
                foreach (var licensee in licensees.Where(seen.Add))
                {
                    pending.Enqueue(licensee);
                }
            }
        }
    }

    /// <summary>The principals through which a part of a Licensees field was reached.</summary>
    public IEnumerable<Principal> Members(Link link, LicenseeNode node) =>
        node is Threshold threshold ? _arrived[(link, threshold)].SelectMany(child => Members(link, child)) : [link.Licensees[((Licensee)node).Index]];

    private void Arrive(Edge edge, long cost)
    {
        for (LicenseeNode node = edge.Mention!; node.Parent is { } threshold; node = threshold)
        {
            var arrived = CollectionsMarshal.GetValueRefOrAddDefault(_arrived, (edge.Link, threshold), out _) ??= new List<LicenseeNode>(1);
            if (arrived.Count == threshold.Needed)
            {
                return;
            }

            arrived.Add(node);
            if (arrived.Count < threshold.Needed)
            {
                return;
            }
        }

        Fire(edge.Link, cost);
    }

    private void Fire(Link link, long licenseesCost)
    {
        if (!_settled.ContainsKey(link.Authorizer) && _weigh(link, licenseesCost) is { } cost)
        {
            _pending.Enqueue((link.Authorizer, link), (cost, _order++));
        }
    }
}
