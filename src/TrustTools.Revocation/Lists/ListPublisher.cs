using Google.Protobuf;
using TrustTools.IO;
using TrustTools.Qcm.Wire;
using TrustTools.Text;

namespace TrustTools.Revocation.Lists;

/// <summary>
/// Writes the next issue of a store's list. Replacing the head is the one step that readers see, so a crash leaves the
/// last good issue.
/// </summary>
internal sealed record ListPublisher(TrustRevocationStore Store, TrustPrivateKey Key, string Folder)
{
    public const int DeltasKept = 48;

    private const string WayBack =
        "Merge the last good list into the store with Import-TrustRevocationList | Revoke-TrustCredential";

    // Verifiers' clocks may be behind, and would accept a credential that was pruned the moment it expired.
    private static readonly TimeSpan PruneMargin = TimeSpan.FromMinutes(5);

    public bool Prunes { get; init; }

    /// <summary>
    /// Whether to replace a list of another store or key, or one with entries that the store may have lost.
    /// </summary>
    public bool Overwrites { get; init; }

    /// <summary>Lets the caller show progress, and stop, as entries are read.</summary>
    public Func<IEnumerable<RevocationEntry>, IEnumerable<RevocationEntry>> Watch { get; init; } = entries => entries;

    public ListHead Publish(DateTimeOffset now, DateTimeOffset expiresAt)
    {
        var listId = Store.Use(session => session.ListId(), Stores.StoreAccess.ReadAll).ToString();
        using var exclusive = FolderLock.Take(Folder);
        var previous = ReadPrevious(listId);
        var published = new PublishedFolder(Folder);
        var earlier = published.ReadIssues(previous);
        var expiredBefore = Prunes ? now - PruneMargin : DateTimeOffset.MinValue;
        var table = Store.Use(session => EntryTable.Build(Watch(session.Entries(expiredBefore))));
        var unrevokes = CheckForLosses(earlier, table);
        if (!Overwrites)
        {
            RequireUnreadIssuesKnown(earlier, previous, table);
        }

        // Not before the checks: a refused attempt must not make a restored store look up to date.
        var highest = Math.Max(previous?.Number ?? 0, published.HighestNumber);
        var number = Store.Use(session => session.TakeIssueNumber(highest));
        var bound = new ListedBoundMessage
        {
            ListId = listId,
            Number = number,
            Count = (uint)table.Count,
            EntriesDigest = Envelope.Digest(table.Bytes),
            TreeRoot = ByteString.CopyFrom(new GapTree(table).Root),
            LastForced = unrevokes ? number : previous?.Bound.LastForced ?? 0,
            Pruned = Prunes,
        };
        var signed = Envelope.Sign(Key, new PayloadMessage { ListedBound = bound }, now, expiresAt);
        var head = ListHead.Open(signed, Key.PublicKey);

        if (earlier.Find(issue => issue.Number == previous?.Number) is { IsWhole: true } before)
        {
            Write(ListHead.DeltaFile(number), ListDelta.Between(before.Number, before.Entries, table).ToBytes());
        }

        Write(ListHead.EntriesFile(number), table.Bytes);
        Write(ListHead.FileName, head.ToBytes());
        published.RemoveStaleFiles(number, previous?.Number);
        return head;
    }

    private static TrustException Lost(string message) => new("RevocationsLost", FailureKind.Security, message);

    /// <summary>
    /// Whether the store lacks entries of an earlier issue, which only <see cref="Overwrites"/> allows.
    /// </summary>
    private bool CheckForLosses(List<EarlierIssue> earlier, EntryTable table)
    {
        foreach (var issue in Enumerable.Reverse(earlier))
        {
            // What was only pruned is still in the store.
            RevocationId[] dropped = [.. issue.Entries.Except(table).Select(entry => entry.Id)];
            var lost = dropped.Length - Store.Use(session => session.Find(dropped)).Count;
            if (lost == 0)
            {
                continue;
            }

            if (Overwrites)
            {
                return true;
            }

            throw Lost(
                $"The store lacks {Display.Count(lost, "revocation")} of issue {issue.Number}, as after a "
                    + $"restore from a backup. {WayBack}, revoke them again, or use -Force to un-revoke them."
            );
        }

        return false;
    }

    /// <summary>An issue that cannot be read is harmless only if the store is recent enough to have made it.</summary>
    private void RequireUnreadIssuesKnown(List<EarlierIssue> earlier, ListHead? previous, EntryTable table)
    {
        foreach (var issue in earlier.Where(issue => !issue.IsWhole))
        {
            var head = issue.Number == previous?.Number ? previous : null;
            if (head is not null && head.Signs(table))
            {
                continue;
            }

            var leastCount = head?.Bound.Count ?? 0;
            if (Store.Use(session => session.LastIssue() < issue.Number || session.Count() < leastCount))
            {
                throw Lost(
                    $"Issue {issue.Number} in '{Folder}' cannot be read and the store is older than it, as "
                        + $"after a restore from a backup, so revocations may be lost. {WayBack}, or use -Force."
                );
            }
        }
    }

    private ListHead? ReadPrevious(string listId)
    {
        var path = Path.Combine(Folder, ListHead.FileName);
        if (!File.Exists(path))
        {
            return null;
        }

        try
        {
            var head = ListHead.Read(InputFile.ReadBytes(path, ListHead.MaxBytes), Key.PublicKey);
            return head.Bound.ListId == listId ? head : throw ListHead.Invalid("it is the list of another store");
        }
        catch (TrustException error) when (error.Kind == FailureKind.InvalidData)
        {
            var message =
                $"'{path}' cannot be continued, as {error.Message}. If the store was lost or restored, "
                + "first merge the last good list into it. To replace the head, delete it and publish again, or use "
                + "-Force, which also un-revokes whatever the store lacks.";
            return Overwrites ? null : throw new TrustException("FileExists", FailureKind.AlreadyExists, message);
        }
    }

    private void Write(string file, byte[] content) =>
        AtomicFile.Write(Path.Combine(Folder, file), content, overwrite: true);
}
