using System.Globalization;
using System.Text.RegularExpressions;
using Google.Protobuf;
using TrustTools.IO;
using TrustTools.Qcm.Wire;

namespace TrustTools.Revocation.Lists;

/// <summary>Writes the next issue of a store's list. Replacing the head is the one step that readers see, so a crash leaves the last good issue.</summary>
internal sealed partial record ListPublisher(TrustRevocationStore Store, TrustPrivateKey Key, string Folder)
{
    public const int DeltasKept = 48;

    // Verifiers' clocks may be behind, and would accept a credential that was pruned the moment it expired.
    private static readonly TimeSpan PruneMargin = TimeSpan.FromMinutes(5);

    public bool Prunes { get; init; }

    /// <summary>Whether to replace a list of another store or key, or one with entries that the store has lost.</summary>
    public bool Overwrites { get; init; }

    /// <summary>Lets the caller show progress, and stop, as entries are read.</summary>
    public Func<IEnumerable<RevocationEntry>, IEnumerable<RevocationEntry>> Watch { get; init; } = entries => entries;

    public ListHead Publish(DateTimeOffset now, DateTimeOffset expiresAt)
    {
        var listId = Store.Use(session => session.ListId()).ToString();
        using var exclusive = FolderLock.Take(Folder);
        var previous = ReadPrevious(listId);
        var number = Store.Use(session => session.TakeIssueNumber(Math.Max(previous?.Number ?? 0, Files().Select(file => file.Number).DefaultIfEmpty().Max())));
        var table = Store.Use(session => EntryTable.Build(Watch(session.Entries(Prunes ? now - PruneMargin : DateTimeOffset.MinValue))));
        var bound = new ListedBoundMessage
        {
            ListId = listId,
            Number = number,
            Count = (uint)table.Count,
            EntriesDigest = Envelope.Digest(table.Bytes),
            TreeRoot = ByteString.CopyFrom(new GapTree(table).Root),
        };
        var head = ListHead.Open(Envelope.Sign(Key, new PayloadMessage { ListedBound = bound }, now, expiresAt), Key.PublicKey);

        if (previous is not null && ReadEntries(previous) is { } before)
        {
            var delta = ListDelta.Between(previous.Number, before, table);
            if (!Overwrites && delta.Removed.Length - Store.Use(session => session.Find(delta.Removed)).Count is > 0 and var lost)
            {
                throw new TrustException("RevocationsLost", FailureKind.Security,
                    $"The store lacks {Text.Display.Count(lost, "revocation")} of issue {previous.Number}, as after a restore from a backup. Revoke them again, or use -Force to un-revoke them.");
            }

            Write(ListHead.DeltaFile(number), delta.ToBytes());
        }

        Write(ListHead.EntriesFile(number), table.Bytes);
        Write(ListHead.FileName, head.ToBytes());

        // The previous entries stay, for a reader that has just fetched the previous head.
        var stale = Files().Where(file => file.IsDelta ? file.Number < number - DeltasKept : file.Number != number && file.Number != previous?.Number).Select(file => file.Path);
        stale.Concat(Directory.GetFiles(Folder).Where(AtomicFile.IsLeftover)).ToList().ForEach(File.Delete);
        return head;
    }

    private ListHead? ReadPrevious(string listId)
    {
        var path = Path.Combine(Folder, ListHead.FileName);
        try
        {
            return !File.Exists(path) ? null
                : ListHead.Read(InputFile.ReadBytes(path, ListHead.MaxBytes), Key.PublicKey) is var head && head.Bound.ListId == listId ? head
                : throw ListHead.Invalid("it is the list of another store");
        }
        catch (TrustException error) when (error.Kind == FailureKind.InvalidData)
        {
            return Overwrites ? null : throw new TrustException("FileExists", FailureKind.AlreadyExists, $"'{path}' cannot be continued, as {error.Message}; use -Force to replace it.");
        }
    }

    private EntryTable? ReadEntries(ListHead head) => Path.Combine(Folder, ListHead.EntriesFile(head.Number)) is var path && File.Exists(path)
        && InputFile.ReadBytes(path, EntryTable.MaxBytes) is var bytes && Envelope.Digest(bytes) == head.Bound.EntriesDigest ? new EntryTable(bytes) : null;

    private IEnumerable<(string Path, long Number, bool IsDelta)> Files() =>
        from path in Directory.GetFiles(Folder)
        let match = NumberedFile().Match(Path.GetFileName(path))
        where match.Success
        select (path, long.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture), match.Groups[2].Value == "delta");

    private void Write(string file, byte[] content) => AtomicFile.Write(Path.Combine(Folder, file), content, overwrite: true);

    [GeneratedRegex(@"\Arevoked-([0-9]{1,15})\.(list|delta)\z")]
    private static partial Regex NumberedFile();
}
