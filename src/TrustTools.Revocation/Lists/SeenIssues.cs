using System.Collections.Concurrent;
using System.Globalization;
using System.Text;
using TrustTools.IO;

namespace TrustTools.Revocation.Lists;

/// <summary>
/// The highest issue seen of each list, so that a mirror cannot bring back one from before a revocation.
/// </summary>
internal static class SeenIssues
{
    // Shared by the whole process on purpose: importing again must not forget.
    private static readonly ConcurrentDictionary<(TrustPublicKey, string), long> Highest = [];

    public static string? FindRollback(ListHead head)
    {
        var seen = Highest.GetValueOrDefault(KeyOf(head));
        return seen > head.Number ? DescribeRollback(head, seen) : null;
    }

    public static string DescribeRollback(ListHead head, long seen) =>
        $"issue {head.Number} of the list is older than issue {seen}, which was already seen";

    /// <param name="stateFolder">Where the numbers outlast the process, or null.</param>
    public static void Accept(ListHead head, string? stateFolder)
    {
        var number = stateFolder is null ? head.Number : Remember(head, stateFolder);
        Highest.AddOrUpdate(KeyOf(head), number, (_, seen) => Math.Max(seen, number));
        if (FindRollback(head) is { } problem)
        {
            throw ListHead.Invalid(problem);
        }
    }

    private static (TrustPublicKey, string) KeyOf(ListHead head) => (head.Envelope.Issuer, head.Bound.ListId);

    private static long Remember(ListHead head, string folder)
    {
        using var exclusive = FolderLock.Take(folder);
        var path = Path.Combine(folder, $"{head.Envelope.Issuer.Fingerprint}.seen");
        var (list, seen) = File.Exists(path) ? ReadState(path) : (head.Bound.ListId, 0);
        if (list != head.Bound.ListId)
        {
            throw ListHead.Invalid(
                "this key signed the list of another store before; if that store was lost, merge "
                    + "its last good list into a store that has never published; if it was replaced on purpose, "
                    + $"delete '{path}', which forgets its revocations"
            );
        }

        if (head.Number > seen)
        {
            AtomicFile.Write(path, Encoding.ASCII.GetBytes($"v1 {list} {head.Number}\n"), overwrite: true);
        }

        return Math.Max(seen, head.Number);
    }

    private static (string ListId, long Number) ReadState(string path)
    {
        var words = InputFile.ReadSource(path).Text.Trim().Split(' ');
        if (words is ["v1", var listId, var text] && long.TryParse(text, CultureInfo.InvariantCulture, out var number))
        {
            return (listId, number);
        }

        throw ListHead.Invalid($"the state file '{path}' is damaged");
    }
}
