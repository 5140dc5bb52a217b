using TrustTools.Qcm.Model;
using TrustTools.Text;

namespace TrustTools.Qcm.Evaluation;

/// <summary>The usable certificates for one name at one moment, indexed by element.</summary>
internal sealed class CertificateGroup
{
    // Clocks differ a little between an issuer and those who rely on it.
    private static readonly TimeSpan Skew = TimeSpan.FromMinutes(1);

    private readonly ILookup<Value?, QcmCertificate> _byElement;
    private readonly SetValue _elements;

    public CertificateGroup(IEnumerable<QcmCertificate> certificates, bool isNegative, QuerySettings settings)
    {
        var problems = certificates.ToLookup(certificate => FindProblem(certificate, isNegative, settings));
        Problem = problems.FirstOrDefault(group => group.Key is not null)?.Key;

        // A newer list supersedes what is older: an old "2 is not revoked" must not cancel it. A cmpl{...} lists nothing, so supersedes nothing.
        var newest = problems[null].Where(certificate => isNegative && certificate.Bound.Value.Body is not Literal { Value: SetValue { IsCofinite: true } })
            .Select(certificate => certificate.IssuedAt).DefaultIfEmpty().Max();
        _byElement = problems[null].Where(certificate => certificate.IssuedAt >= newest).ToLookup(certificate => isNegative ? null : certificate.Element);
        _elements = new SetValue([.. _byElement.Select(group => group.Key).OfType<Value>()]);
    }

    public bool IsEmpty => _byElement.Count == 0;

    /// <summary>Why a certificate was left out; null when none was.</summary>
    public string? Problem { get; }

    public IEnumerable<QcmCertificate> Matching(Filter? filter) => _byElement[null].Concat(_elements.Restrict(filter).Listed.SelectMany(element => _byElement[element]));

    private static string? FindProblem(QcmCertificate certificate, bool isNegative, QuerySettings settings) => certificate.Envelope switch
    {
        var (_, _, _, _, expiresAt) when expiresAt < settings.Now => $"its certificate expired at {Display.Time(expiresAt)}",
        var (_, _, _, issuedAt, _) when issuedAt - settings.Now > Skew => $"its certificate is not valid until {Display.Time(issuedAt)}",
        var (_, _, _, issuedAt, _) when isNegative && settings.Now - issuedAt > settings.MaxAge => $"its certificate of {Display.Time(issuedAt)} is older than -MaxAge",
        _ => null,
    };
}
