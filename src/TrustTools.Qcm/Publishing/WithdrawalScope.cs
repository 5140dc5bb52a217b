using System.Buffers.Binary;
using Google.Protobuf;
using TrustTools.Qcm.Model;

namespace TrustTools.Qcm.Publishing;

/// <summary>
/// Which certificate for Revoked- may clear which serial number. One key can publish several folders, and each knows
/// only what it withdrew itself, so the absence of a serial number from another folder's list shows nothing.
/// </summary>
internal static class WithdrawalScope
{
    public static bool SpeaksFor(QcmCertificate list, QcmCertificate published)
    {
        var isOwn = list.Issuer == published.Issuer;
        if (IsOfUnknownOrigin(list))
        {
            // A folder whose certificates name it writes lists that name it too.
            return !isOwn || published.Publication.IsEmpty;
        }

        if (!isOwn || list.Publication.IsEmpty)
        {
            return list.IsAuthored;
        }

        return published.Publication.IsEmpty
            ? list.InheritedSerials.Contains(Abbreviate(published.SerialNumber!))
            : published.Publication == list.Publication;
    }

    /// <summary>Signed by TrustTools 0.1.0, which did not say whether a publication or a person made it.</summary>
    public static bool IsOfUnknownOrigin(QcmCertificate certificate) =>
        certificate.Publication.IsEmpty && !certificate.IsAuthored;

    public static bool IsOnlyWithdrawals(QcmCertificate certificate) =>
        !SourceOf(certificate).IsEmpty && !certificate.IsAuthored;

    /// <summary>
    /// Upper bounds supersede each other only within one source. Every name but Revoked- has a single one.
    /// </summary>
    public static ByteString SourceOf(QcmCertificate certificate) =>
        certificate.Bound.Name == SetName.Revoked ? certificate.Publication : ByteString.Empty;

    /// <summary>
    /// The first half of a serial number, which is random, so enough to tell one folder's from another's.
    /// </summary>
    public static ulong Abbreviate(string serial) =>
        BinaryPrimitives.ReadUInt64BigEndian(Convert.FromHexString(serial));
}
