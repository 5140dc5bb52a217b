using TrustTools.KeyNote.Evaluation;

namespace TrustTools.KeyNote;

/// <summary>
/// Policy and credentials, verified and indexed once for many queries. Safe to share between threads.
/// </summary>
public sealed class KeyNoteSession
{
    internal KeyNoteSession(AssertionSet assertions) => Assertions = assertions;

    /// <summary>How many assertions it holds, not counting those ignored.</summary>
    public int AssertionCount => Assertions.Index.Links.Count + Assertions.Unlinked.Count;

    public KeyNoteSignaturePolicy SignaturePolicy => Assertions.SignaturePolicy;

    public KeyNoteIgnoredAssertion[] Ignored => [.. Assertions.Ignored];

    internal AssertionSet Assertions { get; }
}
