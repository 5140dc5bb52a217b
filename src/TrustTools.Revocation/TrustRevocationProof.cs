using Google.Protobuf;
using TrustTools.IO;
using TrustTools.Qcm.Wire;
using TrustTools.Revocation.Lists;
using TrustTools.Text;

namespace TrustTools.Revocation;

/// <summary>A signed head with the few tree paths that settle some ids. Whoever made it need not be trusted.</summary>
public sealed class TrustRevocationProof : IRevocationSource
{
    private const string TextPrefix = "revocation-proof:";
    private const int MaxLength = 4 * 1024 * 1024;

    private readonly RevocationProofMessage _message;
    private readonly ListHead _head;
    private readonly TimeSpan _maxAge;
    private readonly SeenRevocations _seen;

    private TrustRevocationProof(RevocationProofMessage message, ListHead head, TimeSpan maxAge, SeenRevocations seen)
    {
        _message = message;
        _head = head;
        _maxAge = maxAge;
        _seen = seen;
    }

    public TrustPublicKey Issuer => _head.Envelope.Issuer;

    public long Number => _head.Number;

    public DateTime ExpiresAt => _head.Envelope.ExpiresAt.UtcDateTime;

    public override string ToString() => TextPrefix + Base64Text.EncodeUrlSafe(_message.ToByteArray(), padded: false);

    IReadOnlyList<RevocationEntry> IRevocationSource.Find(IReadOnlyList<RevocationId> ids, DateTimeOffset now)
    {
        if (_head.FindStaleness(now, _maxAge) is { } problem)
        {
            throw new RevocationUnknownException(problem);
        }

        // What a proof shows revoked is remembered even when it fails to cover another id of the same check.
        var answers = ids.Select(Settle).ToArray();
        Remember([.. answers.Select(answer => answer.Entry).OfType<RevocationEntry>()]);
        if (!Array.TrueForAll(answers, answer => answer.Covers))
        {
            throw new RevocationUnknownException(
                "the proof does not cover every credential and key that the decision rests on"
            );
        }

        var seen = SeenRevocations.Entries(_head);
        return [.. ids.Zip(answers, (id, answer) => answer.Entry ?? seen.Find(id)).OfType<RevocationEntry>()];
    }

    internal static TrustRevocationProof Create(ListIssue issue, IEnumerable<RevocationId> ids)
    {
        var message = new RevocationProofMessage { Head = issue.Head.Envelope.Signed };
        foreach (var (index, leaf, path) in ids.Select(issue.Tree.Prove).DistinctBy(proven => proven.Index))
        {
            message.Leaves.Add(
                new RevocationProofMessage.Types.Leaf
                {
                    Index = (uint)index,
                    Content = ByteString.CopyFrom(leaf),
                    Path = ByteString.CopyFrom(path),
                }
            );
        }

        var proof = new TrustRevocationProof(message, issue.Head, TimeSpan.MaxValue, new SeenRevocations([], null));
        OutputLimit.Require("The proof", proof.ToString().Length, MaxLength, "character");
        return proof;
    }

    internal static TrustRevocationProof Verify(
        string text,
        IReadOnlyList<TrustPublicKey> issuers,
        TimeSpan maxAge,
        string? stateFolder
    )
    {
        var message = Decode(text);
        var head = ListLoader.RequireIssuer(ListHead.Open(message.Head, null), issuers);
        foreach (var leaf in message.Leaves)
        {
            var root = GapTree.RootOf(leaf.Content.Span, leaf.Index, leaf.Path.Span, head.Bound.Count);
            if (root is null || !head.Bound.TreeRoot.Span.SequenceEqual(root))
            {
                throw ListHead.Invalid("the proof does not lead to the signed root: it was tampered with or damaged");
            }
        }

        SeenIssues.Accept(head, stateFolder);
        var seen = new SeenRevocations(issuers, stateFolder);
        seen.Accept(head, EntryTable.Empty);
        return new TrustRevocationProof(message, head, maxAge, seen);
    }

    private static RevocationProofMessage Decode(string text)
    {
        if (text.Length > MaxLength)
        {
            throw ListHead.Invalid($"it is longer than the limit of {Display.Count(MaxLength, "character")}");
        }

        var trimmed = PastedText.AsSeen(text).Trim();
        if (!trimmed.StartsWith(TextPrefix, StringComparison.Ordinal))
        {
            throw ListHead.Invalid($"it is not a revocation proof, which starts with {TextPrefix}");
        }

        var encoded = trimmed[TextPrefix.Length..];
        var bytes = Base64Text.TryDecode(encoded) ?? throw ListHead.Invalid(Base64Text.Problem(encoded));
        return Envelope.Parse(RevocationProofMessage.Parser, bytes);
    }

    private (bool Covers, RevocationEntry? Entry) Settle(RevocationId id) =>
        _message
            .Leaves.Select(leaf => GapTree.Read(leaf.Content.Span, leaf.Index, _head.Bound.Count, id))
            .FirstOrDefault(found => found.Covers);

    // Only what a check asked about: keeping every leaf would rebuild the whole list, one proof at a time.
    private void Remember(RevocationEntry[] found)
    {
        if (found.Length == 0)
        {
            return;
        }

        try
        {
            _seen.Accept(_head, EntryTable.Build(found.DistinctBy(entry => entry.Id).OrderBy(entry => entry.Id)));
        }
        catch (TrustException error)
        {
            throw new RevocationUnknownException(error.Summary);
        }
    }
}
