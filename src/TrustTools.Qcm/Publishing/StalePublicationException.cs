using TrustTools.Text;

namespace TrustTools.Qcm.Publishing;

/// <summary>A mirror was offered a publication older than the one that it has.</summary>
internal sealed class StalePublicationException(DateTimeOffset presentIssuedAt)
    : TrustException(
        "StalePublication",
        FailureKind.Security,
        $"the destination has a newer publication, of {Display.Time(presentIssuedAt)}"
    );
