using TrustTools.Qcm.Model;

namespace TrustTools.Qcm.Evaluation;

/// <summary>
/// A certificate for its issuer's Revoked- set whose elements are too many for text: it signs their digest instead.
/// </summary>
internal interface IListedBound
{
    TrustPublicKey Issuer { get; }

    /// <summary>Throws when the certificate is not usable at this moment.</summary>
    (SetValue Set, DateTimeOffset IssuedAt, DateTimeOffset ExpiresAt) Read(Filter? filter, DateTimeOffset now);
}
