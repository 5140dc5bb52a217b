using TrustTools.KeyNote.Model;
using TrustTools.KeyNote.Signatures;
using TrustTools.Limits;
using TrustTools.Revocation;
using TrustTools.Text;

namespace TrustTools.KeyNote.Evaluation;

/// <summary>What identifies an assertion for revocation, and which parts of a query are revoked.</summary>
internal static class KeyNoteRevocation
{
    private const int LicenseesLengthShown = 200;

    /// <summary>
    /// A copy damaged in transit is identified as the text that was signed, as it is when it is used.
    /// </summary>
    public static RevocationTarget Target(Assertion assertion)
    {
        var signed = SignatureCheck.Run(
            assertion,
            assertion.FixedAuthorizer,
            KeyNoteSignaturePolicy.Legacy,
            WorkBudget.Unlimited()
        );
        // A signer that depends on attributes is unknown here, so such a signature cannot be checked.
        var isUncheckable = assertion is { Signature: not null, FixedAuthorizer: null };
        if (!isUncheckable && signed.Problem is { } problem)
        {
            throw TrustException.InvalidArgument(
                $"The credential at {assertion.Place} does not verify, "
                    + $"so revoking this copy would not stop the real one: {problem}."
            );
        }

        var names = assertion.FixedLicensees.Select(licensee => licensee?.ToString() ?? "an attribute");
        var licensees = Display.Shorten(Display.List(names.DefaultIfEmpty("anyone")), LicenseesLengthShown);
        return new RevocationTarget(
            IdOf(signed.Signed ?? assertion),
            "KeyNote",
            $"from {assertion.FixedAuthorizer?.ToString() ?? "an attribute"} to {licensees}"
        );
    }

    /// <summary>Why each revoked link and each revoked requester is left out.</summary>
    public static (Dictionary<Link, string> Links, Dictionary<Principal, string> Requesters) Find(
        IEnumerable<Link> links,
        Principal[] requesters,
        IRevocationSource source,
        DateTimeOffset now
    )
    {
        var byLink = links
            .Select(link => (Link: link, Own: SignedId(link.Assertion), Signer: KeyId(link.Authorizer)))
            .ToArray();
        var ids = byLink
            .SelectMany(entry => new[] { entry.Own, entry.Signer })
            .Concat(requesters.Select(KeyId))
            .OfType<RevocationId>()
            .Distinct();
        var entries = source.Find([.. ids], now).ToDictionary(entry => entry.Id);

        Dictionary<Link, string> revokedLinks = [];
        foreach (var (link, own, signer) in byLink)
        {
            if (Entry(own) is { } ofCredential)
            {
                revokedLinks.Add(link, $"it {ofCredential}");
            }
            else if (Entry(signer) is { } ofKey)
            {
                revokedLinks.Add(link, $"its Authorizer's key {ofKey}");
            }
        }

        Dictionary<Principal, string> revokedRequesters = [];
        foreach (var requester in requesters)
        {
            if (Entry(KeyId(requester)) is { } ofKey)
            {
                revokedRequesters.Add(requester, $"the requester, {requester}, {ofKey}");
            }
        }

        return (revokedLinks, revokedRequesters);

        RevocationEntry? Entry(RevocationId? id) => id is { } known ? entries.GetValueOrDefault(known) : null;
    }

    /// <summary>The ids of these requesters' keys, and of these links and the keys that signed them.</summary>
    public static string[] Ids(IEnumerable<Principal> requesters, IEnumerable<Link> links)
    {
        var ofLinks = links.SelectMany(link => new[] { SignedId(link.Assertion), KeyId(link.Authorizer) });
        return [.. requesters.Select(KeyId).Concat(ofLinks).OfType<RevocationId>().Distinct().Select(id => $"{id}")];
    }

    private static RevocationId? SignedId(Assertion assertion) => assertion.Signature is null ? null : IdOf(assertion);

    private static RevocationId? KeyId(Principal principal) => principal.Key is { } key ? RevocationId.Of(key) : null;

    // The signature is left out: it can be folded, re-encoded or, for DSA and ECDSA, replaced by another valid one.
    private static RevocationId IdOf(Assertion assertion)
    {
        var body = assertion.Span.Source.Text[assertion.Fields[0].Start..assertion.BodyEnd];
        var canonical = body.Replace("\r\n", "\n").TrimEnd();
        return RevocationId.Hash("keynote"u8, assertion.Source.Encoding.GetBytes(canonical));
    }
}
