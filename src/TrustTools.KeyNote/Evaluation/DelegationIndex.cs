using System.Runtime.InteropServices;
using TrustTools.KeyNote.Model;

namespace TrustTools.KeyNote.Evaluation;

/// <summary>Edges by the principal at either end. Once filled it is only read, so threads can share it.</summary>
internal sealed class DelegationIndex
{
    private static readonly List<Edge> None = [];

    private readonly Dictionary<Principal, List<Edge>> _byAuthorizer = [];
    private readonly Dictionary<Principal, List<Edge>> _byLicensee = [];
    private readonly List<Edge> _open = [];

    public List<Link> Links { get; } = [];

    public List<Edge> From(Principal authorizer) => _byAuthorizer.GetValueOrDefault(authorizer, None);

    /// <param name="licensee">Null for the edges that license anyone.</param>
    public List<Edge> To(Principal? licensee) =>
        licensee is null ? _open : _byLicensee.GetValueOrDefault(licensee, None);

    public void Add(Link link)
    {
        Links.Add(link);
        foreach (var edge in link.Edges)
        {
            Add(edge);
        }
    }

    public void Add(Edge edge)
    {
        ListOf(_byAuthorizer, edge.Link.Authorizer).Add(edge);
        var arriving = edge.Licensee is { } licensee ? ListOf(_byLicensee, licensee) : _open;
        arriving.Add(edge);
    }

    private static List<Edge> ListOf(Dictionary<Principal, List<Edge>> lists, Principal principal)
    {
        ref var list = ref CollectionsMarshal.GetValueRefOrAddDefault(lists, principal, out _);
        list ??= new List<Edge>(capacity: 1);
        return list;
    }
}
