using TrustTools.Qcm.Model;
using TrustTools.Qcm.Publishing;
using TrustTools.Text;

namespace TrustTools.Qcm.Evaluation;

/// <summary>The usable certificates for one name at one moment.</summary>
internal sealed class CertificateGroup
{
    // Clocks differ a little between an issuer and those who rely on it.
    private static readonly TimeSpan Skew = TimeSpan.FromMinutes(1);

    private readonly QcmCertificate[] _valid;
    private readonly ILookup<Value?, QcmCertificate> _byElement;
    private readonly SetValue _elements;

    public CertificateGroup(IEnumerable<QcmCertificate> certificates, bool isNegative, QuerySettings settings)
    {
        var byProblem = certificates.ToLookup(certificate => FindProblem(certificate, isNegative, settings));
        Problem = byProblem.FirstOrDefault(group => group.Key is not null)?.Key;
        _valid = [.. byProblem[null]];
        _byElement = _valid.ToLookup(certificate => isNegative ? null : certificate.Element);
        _elements = new SetValue([.. _byElement.Select(group => group.Key).OfType<Value>()]);
        UpperBounds = isNegative ? [.. _valid.GroupBy(WithdrawalScope.SourceOf).Select(WithoutSuperseded)] : [];
    }

    public bool IsEmpty => _valid.Length == 0;

    /// <summary>Why a certificate was left out; null when none was.</summary>
    public string? Problem { get; }

    /// <summary>For a negative name, the current certificates of each source that has some.</summary>
    public QcmCertificate[][] UpperBounds { get; }

    /// <summary>Whether all are lists of what a publication withdrew, and so say nothing else about Revoked-.</summary>
    public bool IsOnlyWithdrawals => Array.TrueForAll(_valid, WithdrawalScope.IsOnlyWithdrawals);

    /// <summary>For a positive name, the certificates that can yield something wanted.</summary>
    public IEnumerable<QcmCertificate> Matching(Filter? filter) =>
        _byElement[null].Concat(_elements.Restrict(filter).Listed.SelectMany(element => _byElement[element]));

    /// <summary>For Revoked-, the current certificates that can clear this one's serial number.</summary>
    public QcmCertificate[] SpeakingFor(QcmCertificate published) =>
        [.. UpperBounds.SelectMany(lists => lists).Where(list => WithdrawalScope.SpeaksFor(list, published))];

    /// <summary>For Revoked-, whether any list that may be current names the serial number.</summary>
    public bool Withdraws(Value serial)
    {
        // Lists that do not name their publication may come from several, so none of them supersedes another.
        var lists = UpperBounds.SelectMany(current => current).Concat(_valid.Where(WithdrawalScope.IsOfUnknownOrigin));
        return lists.Any(list => list.ListedSet is { IsCofinite: false } set && set.Listed.Contains(serial));
    }

    // A newer list supersedes what is older: an old "2 is not revoked" must not cancel it. A cmpl{...} lists nothing,
    // so supersedes nothing.
    private static QcmCertificate[] WithoutSuperseded(IEnumerable<QcmCertificate> certificates)
    {
        var lists = certificates.Where(certificate => certificate.ListedSet is not { IsCofinite: true });
        var newest = lists.Select(certificate => certificate.IssuedAt).DefaultIfEmpty().Max();
        return [.. certificates.Where(certificate => certificate.IssuedAt >= newest)];
    }

    private static string? FindProblem(QcmCertificate certificate, bool isNegative, QuerySettings settings)
    {
        var issuedAt = certificate.Envelope.IssuedAt;
        var expiresAt = certificate.Envelope.ExpiresAt;
        if (expiresAt < settings.Now)
        {
            return $"its certificate expired at {Display.Time(expiresAt)}";
        }

        if (issuedAt - settings.Now > Skew)
        {
            return $"its certificate is not valid until {Display.Time(issuedAt)}";
        }

        var isTooOld = isNegative && settings.Now - issuedAt > settings.MaxAge;
        return isTooOld ? $"its certificate of {Display.Time(issuedAt)} is older than -MaxAge" : null;
    }
}
