using System.Numerics;
using Google.Protobuf;
using TrustTools.IO;
using TrustTools.Limits;
using TrustTools.Qcm.Evaluation;
using TrustTools.Qcm.Model;
using TrustTools.Qcm.Syntax;
using TrustTools.Qcm.Wire;
using TrustTools.Text;

namespace TrustTools.Qcm.Publishing;

/// <summary>
/// Offline signing: one certificate for each element, which holds only while its serial number is shown to be
/// unrevoked.
/// </summary>
/// <param name="authority">Whose Revoked- set the certificates consult.</param>
/// <param name="negativeExpiry">When the certificates for negative names, Revoked- among them, expire.</param>
internal sealed class Publisher(
    QuerySettings settings,
    TrustPrivateKey key,
    TrustPublicKey authority,
    DateTimeOffset expiry,
    DateTimeOffset negativeExpiry,
    Action<string> report
)
{
    private const int CertificatesInBucket = 8;

    private readonly QcmPrinter _printer = new(KeyNames.None with { Self = key.PublicKey });
    private readonly Dictionary<string, byte[]> _files = [];
    private readonly CatalogMessage _catalog = new();
    private DateTimeOffset _now = settings.Now;
    private ByteString _publication = ByteString.Empty;

    /// <summary>What was published although it may not be what was meant.</summary>
    public List<string> Warnings { get; } = [];

    public QcmPublication Publish(string folder, IEnumerable<SetName> names)
    {
        using var exclusive = FolderLock.Take(folder);
        var serials = ContinueFrom(new FolderHistory(folder, key.PublicKey, file => Report($"reading {file}")));
        var positiveNames = names.Where(name => !name.IsNegative).ToArray();
        foreach (var name in positiveNames)
        {
            AddElements(name, serials);
        }

        serials.RetireRemoved(positiveNames);

        // A clock that is fixed in the future must not drop a withdrawal early.
        var cutoff = Math.Min(_now.ToUnixTimeMilliseconds(), DateTimeOffset.UtcNow.ToUnixTimeMilliseconds());
        var withdrawals = serials.Withdrawals(cutoff);
        foreach (var name in names.Where(name => name.IsNegative && name != SetName.Revoked))
        {
            AddUpperBound(name, Evaluate(name, negativeExpiry), new PayloadMessage());
        }

        AddRevoked(withdrawals.Select(withdrawal => withdrawal.Serial), serials.Inherited(cutoff));
        _files[PublishedFolder.IndexFile] = Sign(_catalog);
        _catalog.Withdrawals.Add(withdrawals);
        _catalog.Files.Add(
            _files.Select(file => new CatalogMessage.Types.File
            {
                Name = file.Key,
                Digest = Envelope.Digest(file.Value),
            })
        );
        return Write(
            folder,
            manifest: Sign(_catalog),
            record: Sign(new CatalogMessage { Withdrawals = { serials.Record(cutoff) } })
        );
    }

    private SerialLedger ContinueFrom(FolderHistory history)
    {
        _publication = history.Publication;

        // Each issue must be later than the last, whatever the clock says, or mirrors and caches would refuse it.
        if (history.LastIssuedAt is { } last && last.AddMilliseconds(1) > _now)
        {
            _now = last.AddMilliseconds(1);
        }

        if (history.Serials.UnmatchedCount > 0)
        {
            Warnings.Add(
                "The folder has lost the elements of "
                    + $"{Display.Count(history.Serials.UnmatchedCount, "serial number")}, so those that are still "
                    + "published have new ones. If you revoked any of their certificates, revoke the new ones too."
            );
        }

        if (history.IsIncomplete)
        {
            Warnings.Add(
                $"The folder has lost {FolderHistory.RecordFile} and other files, "
                    + "so some elements may have new serial numbers. "
                    + "If you revoked any of their certificates, revoke the new ones too."
            );
        }

        return history.Serials;
    }

    private QcmPublication Write(string folder, byte[] manifest, byte[] record)
    {
        OutputLimit.Require("The manifest", manifest.Length, Envelope.MaxBytes);
        OutputLimit.Require("The record of serial numbers", record.Length, FolderHistory.MaxRecordBytes);
        var writer = new MirrorWriter(folder, manifest, key.PublicKey);

        // Withdrawals are recorded before the certificates that they concern are overwritten, so that a crash cannot
        // lose them.
        AtomicFile.Write(Path.Combine(folder, FolderHistory.RecordFile), record, overwrite: true);
        AtomicFile.Write(Path.Combine(folder, PublishedFolder.ManifestFile), manifest, overwrite: true);
        foreach (var file in writer.Needed)
        {
            report($"writing {file}");
            writer.Put(file, _files[file]);
        }

        writer.Commit();
        var bytesWritten = writer.Needed.Sum(file => (long)_files[file].Length);
        return new QcmPublication(
            folder,
            PublishedFolder.OpenCatalog(manifest, key.PublicKey),
            writer.Needed.Length,
            bytesWritten
        );
    }

    private Evaluated Evaluate(SetName name, DateTimeOffset wanted)
    {
        if (!settings.Program.Defines(name))
        {
            return new Evaluated(SetValue.Empty, RequireLater(name, wanted), []);
        }

        var (set, evidence) = new QueryRun(settings).Run(round => round.Resolve(null, name, null));
        if (evidence.Missing.Count > 0)
        {
            var (lacking, cause) = evidence.Missing.First();
            throw new TrustException(
                "IncompleteSet",
                FailureKind.Unavailable,
                $"Nothing was published, because {name} is not fully known: {lacking} could not be had, as {cause}."
            );
        }

        if (set.Leeway?.Shapes is { Count: 0 })
        {
            throw new TrustException(
                "IncompleteSet",
                FailureKind.Unavailable,
                $"Nothing was published, because {name} joins data with different numbers of columns, "
                    + "and so would clear nobody. Publish each under a name of its own."
            );
        }

        Warnings.AddRange(
            evidence.NearMisses.Select(miss => $"A value counts as listed, because {miss.Describe(evidence.Printer)}.")
        );
        Warnings.AddRange(OddEntries.Find(name, set));

        // A certificate cannot outlast what it rests on.
        var until = evidence.ValidUntil < wanted ? evidence.ValidUntil.Value : wanted;
        var reliedOn = evidence.ReliedOn.Select(signer => signer.Text).Order(StringComparer.Ordinal);
        return new Evaluated(set, RequireLater(name, until), [.. reliedOn]);
    }

    private DateTimeOffset RequireLater(SetName name, DateTimeOffset until) =>
        until > _now
            ? until
            : throw TrustException.InvalidArgument(
                $"The certificates for {name} would expire before this issue of {Display.Time(_now)}."
            );

    private void AddElements(SetName name, SerialLedger serials)
    {
        var evaluated = Evaluate(name, expiry);
        if (evaluated.Set.IsCofinite)
        {
            throw TrustException.InvalidArgument($"{name} is co-finite, so it has no list of elements to certify.");
        }

        var elements = evaluated.Set.Listed;
        var count = Math.Clamp(
            BitOperations.RoundUpToPowerOf2((uint)(elements.Count / CertificatesInBucket)),
            1,
            PublishedFolder.MaxBuckets
        );
        var buckets = QcmPrinter
            .InOrder(elements)
            .ToLookup(element => PublishedFolder.BucketOf(Filter.LeadOf(element), count));
        AddName(name, count, bucket => buckets[bucket].Select(element => Certify(name, element, evaluated, serials)));
    }

    private SignedMessage Certify(SetName name, Value element, Evaluated evaluated, SerialLedger serials)
    {
        var (serial, earlier) = serials.Publish(name, element, evaluated.Until);
        var revoked = _printer.Print(new GlobalName(authority, SetName.Revoked));
        var statement = $"{name} >= {{ {_printer.Print(element)} | \"{serial}\" notin {revoked} }}";

        // A certificate stays for half its life, so that a mirror copies only the buckets that changed.
        var isStillGood =
            earlier?.Statement == statement
            && earlier.Publication == _publication
            && earlier.Envelope.Payload.ReliedOn.SequenceEqual(evaluated.ReliedOn)
            && earlier.Envelope.ExpiresAt - _now > (evaluated.Until - _now) / 2;
        return isStillGood ? earlier!.Envelope.Signed : Sign(new PayloadMessage { Statement = statement }, evaluated);
    }

    private void AddRevoked(IEnumerable<string> withdrawn, IEnumerable<ulong> inherited)
    {
        var own = Evaluate(SetName.Revoked, negativeExpiry);
        var union = new SetBuilder(WorkBudget.Unlimited());
        union.AddAll(own.Set);
        union.AddAll(new SetValue([.. withdrawn.Select(serial => new Constant(serial))]));
        var payload = new PayloadMessage
        {
            IsAuthored = settings.Program.Defines(SetName.Revoked),
            InheritedSerials = { inherited },
        };
        AddUpperBound(SetName.Revoked, own with { Set = union.Build() }, payload);
    }

    private void AddUpperBound(SetName name, Evaluated evaluated, PayloadMessage payload)
    {
        payload.Statement = $"{name} <= {_printer.Print(evaluated.Set)}";
        payload.Leeway = evaluated.Set.Leeway is null ? null : LeewayCodec.Write(evaluated.Set);
        AddName(name, 1, _ => [Sign(payload, evaluated)]);
    }

    private void AddName(SetName name, uint bucketCount, Func<uint, IEnumerable<SignedMessage>> certificatesOf)
    {
        _catalog.Names.Add(new CatalogMessage.Types.Entry { Name = name.ToString(), BucketCount = bucketCount });
        for (var bucket = 0u; bucket < bucketCount; bucket++)
        {
            Report($"signing {name}");
            var content = new ResponseMessage { Certificates = { certificatesOf(bucket) } }.ToByteArray();
            OutputLimit.Require($"A file for {name}", content.Length, Envelope.MaxBytes);
            _files[PublishedFolder.BucketFile(name, bucketCount, bucket)] = content;
        }
    }

    private SignedMessage Sign(PayloadMessage payload, Evaluated evaluated)
    {
        payload.Publication = _publication;
        payload.ReliedOn.Add(evaluated.ReliedOn);
        return Envelope.Sign(key, payload, _now, evaluated.Until);
    }

    private byte[] Sign(CatalogMessage catalog) =>
        Envelope
            .Sign(key, new PayloadMessage { Catalog = catalog, Publication = _publication }, _now, negativeExpiry)
            .ToByteArray();

    private void Report(string status)
    {
        report(status);
        settings.Cancellation.ThrowIfCancellationRequested();
    }

    /// <param name="ReliedOn">The other keys whose statements it rests on.</param>
    private sealed record Evaluated(SetValue Set, DateTimeOffset Until, string[] ReliedOn);
}
