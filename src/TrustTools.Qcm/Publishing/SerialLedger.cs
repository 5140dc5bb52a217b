using System.Security.Cryptography;
using System.Text;
using Google.Protobuf;
using TrustTools.Qcm.Model;
using TrustTools.Qcm.Wire;
using Withdrawal = TrustTools.Qcm.Wire.CatalogMessage.Types.Withdrawal;

namespace TrustTools.Qcm.Publishing;

/// <summary>
/// The serial numbers of a publication. An element keeps its number until it is removed from its set, even while its
/// name is not published, because a revocation is recorded under that number and a new one would undo it.
/// </summary>
internal sealed class SerialLedger
{
    private const int SerialLength = 32;
    private const int DigestLength = 16;

    private readonly Dictionary<string, Serial> _serials = [];
    private readonly Dictionary<ByteString, Serial> _byElement = [];

    /// <summary>How many numbers were in use for an element that nothing in the folder names.</summary>
    public int UnmatchedCount => _serials.Values.Count(serial => serial is { IsRetired: false, Element.IsEmpty: true });

    /// <param name="isUnmarked">Whether the record is one of TrustTools 0.1.0.</param>
    public void AddRecorded(Withdrawal entry, bool isUnmarked)
    {
        var serial = Find(entry.Serial);
        serial.Until = Math.Max(serial.Until, entry.Until);
        serial.UnmarkedUntil = Math.Max(serial.UnmarkedUntil, isUnmarked ? entry.Until : entry.UnmarkedUntil);
        serial.IsRetired |= entry.IsRetired;
        if (!entry.Element.IsEmpty)
        {
            serial.Name = entry.Name;
            serial.Element = entry.Element;
        }
    }

    /// <summary>A manifest names the element only of a number that may return.</summary>
    public void AddWithdrawn(Withdrawal entry)
    {
        AddRecorded(entry, isUnmarked: false);
        Find(entry.Serial).IsRetired |= entry.Element.IsEmpty;
    }

    public void AddPublished(QcmCertificate certificate)
    {
        var serial = Find(certificate.SerialNumber!);
        var expiresAt = certificate.Envelope.Payload.ExpiresAt;
        serial.Until = Math.Max(serial.Until, expiresAt);
        serial.UnmarkedUntil = Math.Max(serial.UnmarkedUntil, certificate.Publication.IsEmpty ? expiresAt : 0);
        serial.Name = certificate.Name;
        serial.Element = Digest(certificate.Bound.Name, certificate.Element!);
        serial.Certificate = certificate;
    }

    /// <summary>
    /// Settles which number each element has, once everything that the folder remembers has been added.
    /// </summary>
    public void Settle()
    {
        // What a bucket holds is more recent than a record that was restored from a backup.
        var candidates = _serials
            .Values.Where(serial => serial is { IsRetired: false, Element.IsEmpty: false })
            .OrderByDescending(serial => serial.Certificate is not null)
            .ThenByDescending(serial => serial.Until);
        foreach (var serial in candidates)
        {
            serial.IsRetired = !_byElement.TryAdd(serial.Element, serial);
        }
    }

    /// <summary>
    /// The number to publish an element under until a moment, and its certificate in the folder if it has one.
    /// </summary>
    public (string Number, QcmCertificate? Certificate) Publish(SetName name, Value element, DateTimeOffset until)
    {
        var digest = Digest(name, element);
        var serial = _byElement.GetValueOrDefault(digest)
            ?? Find(RandomNumberGenerator.GetHexString(SerialLength, lowercase: true));
        serial.Name = name.ToString();
        serial.Element = digest;
        serial.Until = Math.Max(serial.Until, until.ToUnixTimeMilliseconds());
        serial.IsPublished = true;
        return (serial.Number, serial.Certificate);
    }

    /// <summary>
    /// Retires the numbers of the elements that have left these sets, and those whose element is unknown.
    /// </summary>
    public void RetireRemoved(IEnumerable<SetName> publishedNames)
    {
        var names = publishedNames.Select(name => name.ToString()).ToHashSet();
        foreach (var serial in _serials.Values.Where(serial => !serial.IsPublished))
        {
            serial.IsRetired |= serial.Element.IsEmpty || names.Contains(serial.Name);
        }
    }

    /// <summary>Every number that is not published, until its last certificate has expired.</summary>
    /// <param name="now">In Unix milliseconds, as in the two methods below.</param>
    public Withdrawal[] Withdrawals(long now) =>
        [.. _serials.Values.Where(serial => !serial.IsPublished && serial.Until >= now).Select(ToEntry)];

    /// <summary>All that the next issue must know.</summary>
    public IEnumerable<Withdrawal> Record(long now) =>
        _serials.Values.Where(serial => !serial.IsRetired || serial.Until >= now).Select(ToEntry);

    /// <summary>
    /// The published numbers of which a certificate that does not name its publication may still be held.
    /// </summary>
    public IEnumerable<ulong> Inherited(long now) =>
        _serials
            .Values.Where(serial => serial.IsPublished && serial.UnmarkedUntil >= now)
            .Select(serial => WithdrawalScope.Abbreviate(serial.Number));

    private static Withdrawal ToEntry(Serial serial) =>
        serial.IsRetired
            ? new Withdrawal
            {
                Serial = serial.Number,
                Until = serial.Until,
                IsRetired = true,
            }
            : new Withdrawal
            {
                Serial = serial.Number,
                Until = serial.Until,
                Name = serial.Name,
                Element = serial.Element,
                UnmarkedUntil = serial.UnmarkedUntil,
            };

    private static ByteString Digest(SetName name, Value element) =>
        ByteString.CopyFrom(SHA256.HashData(Encoding.UTF8.GetBytes($"{name} {element}")), 0, DigestLength);

    private Serial Find(string number)
    {
        _serials.TryAdd(number, new Serial(number));
        return _serials[number];
    }

    private sealed class Serial(string number)
    {
        public string Number => number;

        public string Name { get; set; } = "";

        /// <summary>Empty when it is not known.</summary>
        public ByteString Element { get; set; } = ByteString.Empty;

        public QcmCertificate? Certificate { get; set; }

        /// <summary>When its last certificate expires.</summary>
        public long Until { get; set; }

        /// <summary>When its last certificate that does not name the publication expires.</summary>
        public long UnmarkedUntil { get; set; }

        /// <summary>Whether its element was removed, so that it is never used again.</summary>
        public bool IsRetired { get; set; }

        /// <summary>Whether it is in the issue that is being made.</summary>
        public bool IsPublished { get; set; }
    }
}
