using System.Collections.Concurrent;
using TrustTools.IO;

namespace TrustTools.Revocation.Lists;

/// <summary>
/// The entries seen of each list. A store that is restored together with its folder signs later issues without
/// them, and only the verifier is left to know.
/// </summary>
/// <param name="Issuers">The keys that the verifier accepts.</param>
/// <param name="StateFolder">Where the entries outlast the process, or null.</param>
internal sealed record SeenRevocations(IReadOnlyList<TrustPublicKey> Issuers, string? StateFolder)
{
    // Shared by the whole process on purpose: importing again must not forget.
    private static readonly ConcurrentDictionary<(TrustPublicKey Issuer, string ListId), KnownRevocations> Known = [];

    /// <summary>All that this process has seen revoked by the head's list.</summary>
    public static EntryTable Entries(ListHead head) => InProcess(head.Envelope.Issuer, head.Bound.ListId).Entries;

    /// <summary>Remembers entries of an issue, or refuses the issue when it conflicts with one seen.</summary>
    public void Accept(ListHead head, EntryTable entries)
    {
        using var exclusive = StateFolder is null ? null : FolderLock.Take(StateFolder);
        var file = FileOf(head.Envelope.Issuer, head.Bound.ListId);
        var stored = file?.Read() ?? KnownRevocations.None;
        if (stored.FindConflict(head) is { } conflict)
        {
            throw ListHead.Invalid($"{conflict} (see the state file '{file!.Location}')");
        }

        var learned = WithOtherIssuers(head, KnownRevocations.Of(head, entries).Keep(stored));
        var known = Known.AddOrUpdate((head.Envelope.Issuer, head.Bound.ListId), learned, (_, before) =>
            before.FindConflict(head) is { } problem ? throw ListHead.Invalid(problem) : learned.Keep(before)
        );
        file?.Update(known, stored);
    }

    private static KnownRevocations InProcess(TrustPublicKey issuer, string listId) =>
        Known.GetValueOrDefault((issuer, listId), KnownRevocations.None);

    // While a key is being replaced, a mirror could serve the old key's last issue in place of the new key's.
    private KnownRevocations WithOtherIssuers(ListHead head, KnownRevocations known)
    {
        foreach (var issuer in Issuers.Where(issuer => issuer != head.Envelope.Issuer))
        {
            known = known.Keep(InProcess(issuer, head.Bound.ListId));
            known = known.Keep(FileOf(issuer, head.Bound.ListId)?.Read() ?? KnownRevocations.None);
        }

        return known;
    }

    private KnownRevocationsFile? FileOf(TrustPublicKey issuer, string listId) =>
        StateFolder is null ? null : new KnownRevocationsFile(StateFolder, issuer, listId);
}
