using Google.Protobuf;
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

    private TrustRevocationProof(RevocationProofMessage message, ListHead head, TimeSpan maxAge) => (_message, _head, _maxAge) = (message, head, maxAge);

    public TrustPublicKey Issuer => _head.Envelope.Issuer;

    public long Number => _head.Number;

    public DateTime ExpiresAt => _head.Envelope.ExpiresAt.UtcDateTime;

    public override string ToString() => TextPrefix + Base64Text.EncodeUrlSafe(_message.ToByteArray(), padded: false);

    IReadOnlyList<RevocationEntry> IRevocationSource.Find(IReadOnlyList<RevocationId> ids, DateTimeOffset now) =>
        _head.FindStaleness(now, _maxAge) is { } problem ? throw new RevocationUnknownException(problem) : [.. ids.Select(Settle).OfType<RevocationEntry>()];

    internal static TrustRevocationProof Create(ListIssue issue, IEnumerable<RevocationId> ids) => new(
        new RevocationProofMessage
        {
            Head = issue.Head.Envelope.Signed,
            Leaves =
            {
                ids.Select(issue.Tree.Prove).DistinctBy(leaf => leaf.Index)
                    .Select(leaf => new RevocationProofMessage.Types.Leaf { Index = (uint)leaf.Index, Content = ByteString.CopyFrom(leaf.Leaf), Path = ByteString.CopyFrom(leaf.Path) }),
            },
        },
        issue.Head,
        TimeSpan.MaxValue);

    internal static TrustRevocationProof Verify(string text, IReadOnlyList<TrustPublicKey> issuers, TimeSpan maxAge, string? stateFolder)
    {
        var encoded = text.Length > MaxLength ? throw ListHead.Invalid($"it is longer than the limit of {Display.Count(MaxLength, "character")}")
            : PastedText.AsSeen(text).Trim() is var trimmed && trimmed.StartsWith(TextPrefix, StringComparison.Ordinal) ? trimmed[TextPrefix.Length..]
            : throw ListHead.Invalid($"it is not a revocation proof, which starts with {TextPrefix}");
        var message = Envelope.Parse(RevocationProofMessage.Parser, Base64Text.TryDecode(encoded) ?? throw ListHead.Invalid(Base64Text.Problem(encoded)));
        var head = ListLoader.RequireIssuer(ListHead.Open(message.Head, null), issuers);
        if (!message.Leaves.All(leaf => GapTree.RootOf(leaf.Content.Span, leaf.Index, leaf.Path.Span, head.Bound.Count) is { } root && head.Bound.TreeRoot.Span.SequenceEqual(root)))
        {
            throw ListHead.Invalid("the proof does not lead to the signed root: it was tampered with or damaged");
        }

        SeenIssues.Accept(head, stateFolder);
        return new TrustRevocationProof(message, head, maxAge);
    }

    private RevocationEntry? Settle(RevocationId id) =>
        _message.Leaves.Select(leaf => GapTree.Read(leaf.Content.Span, leaf.Index, _head.Bound.Count, id)).FirstOrDefault(found => found.Covers) is (true, var entry)
            ? entry
            : throw new RevocationUnknownException("the proof does not cover every credential and key that the decision rests on");
}
