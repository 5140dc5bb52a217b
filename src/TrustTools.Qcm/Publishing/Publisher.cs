using System.Numerics;
using System.Security.Cryptography;
using Google.Protobuf;
using TrustTools.IO;
using TrustTools.Qcm.Evaluation;
using TrustTools.Qcm.Model;
using TrustTools.Qcm.Syntax;
using TrustTools.Qcm.Wire;
using TrustTools.Text;

namespace TrustTools.Qcm.Publishing;

/// <summary>Offline signing: one certificate for each element, which holds only while its serial number is shown to be unrevoked.</summary>
/// <param name="authority">Whose Revoked- set the certificates consult.</param>
/// <param name="negativeExpiry">When the certificates for negative names, Revoked- among them, expire.</param>
internal sealed class Publisher(QuerySettings settings, TrustPrivateKey key, TrustPublicKey authority, DateTimeOffset expiry, DateTimeOffset negativeExpiry, Action<string> report)
{
    private const int CertificatesInBucket = 8;

    // The publisher's own record, which mirrors do not copy.
    private const string SerialsFile = "serials.qcm";

    private readonly QcmPrinter _printer = new(KeyNames.None with { Self = key.PublicKey });
    private readonly Dictionary<string, byte[]> _files = [];
    private readonly Dictionary<string, long> _live = [];
    private readonly CatalogMessage _catalog = new();
    private DateTimeOffset _now = settings.Now;

    public QcmPublication Publish(string folder, IEnumerable<SetName> names)
    {
        using var exclusive = FolderLock.Take(folder);
        var previous = MirrorWriter.ReadManifest(folder, key.PublicKey);
        var earlier = previous is null ? [] : ReadEarlier(folder, previous.Payload.Catalog);

        // Each issue must be later than the last, whatever the clock says, or mirrors and caches would refuse it.
        _now = previous?.IssuedAt.AddMilliseconds(1) is { } soonest && soonest > _now ? soonest : _now;
        foreach (var name in names.Where(name => !name.IsNegative))
        {
            AddElements(name, earlier);
        }

        // Every serial number ever issued that is no longer published stays revoked until its last certificate has expired.
        var serialsPath = Path.Combine(folder, SerialsFile);
        var recorded = File.Exists(serialsPath) ? PublishedFolder.OpenCatalog(InputFile.ReadBytes(serialsPath, Envelope.MaxBytes), key.PublicKey).Payload.Catalog.Withdrawals : [];
        var cutoff = Math.Min(_now.ToUnixTimeMilliseconds(), DateTimeOffset.UtcNow.ToUnixTimeMilliseconds());
        var issued = earlier.Values.Select(gone => new CatalogMessage.Types.Withdrawal { Serial = gone.SerialNumber, Until = gone.Envelope.Payload.ExpiresAt })
            .Concat(recorded).Concat(previous?.Payload.Catalog.Withdrawals ?? []).Concat(_live.Select(live => new CatalogMessage.Types.Withdrawal { Serial = live.Key, Until = live.Value }))
            .Where(entry => entry.Until >= cutoff).OrderByDescending(entry => entry.Until).DistinctBy(entry => entry.Serial).ToArray();
        var withdrawals = issued.Where(entry => !_live.ContainsKey(entry.Serial)).ToArray();
        foreach (var name in names.Where(name => name.IsNegative).Union([SetName.Revoked]))
        {
            AddUpperBound(name, name == SetName.Revoked ? withdrawals.Select(withdrawal => new Constant(withdrawal.Serial)) : []);
        }

        _files[PublishedFolder.IndexFile] = SignCatalog();
        _catalog.Withdrawals.Add(withdrawals);
        _catalog.Files.Add(_files.Select(file => new CatalogMessage.Types.File { Name = file.Key, Digest = Envelope.Digest(file.Value) }));
        AtomicFile.Write(serialsPath, Envelope.Sign(key, new PayloadMessage { Catalog = new() { Withdrawals = { issued } } }, _now, negativeExpiry).ToByteArray(), overwrite: true);
        return Write(folder, SignCatalog());
    }

    private QcmPublication Write(string folder, byte[] manifest)
    {
        var writer = new MirrorWriter(folder, manifest, key.PublicKey);

        // Withdrawals are recorded before the certificates that they concern are overwritten, so that a crash cannot lose them.
        AtomicFile.Write(Path.Combine(folder, PublishedFolder.ManifestFile), manifest, overwrite: true);
        foreach (var file in writer.Needed)
        {
            report($"writing {file}");
            writer.Put(file, _files[file]);
        }

        writer.Commit();
        return new QcmPublication(folder, PublishedFolder.OpenCatalog(manifest, key.PublicKey), writer.Needed.Length, writer.Needed.Sum(file => (long)_files[file].Length));
    }

    private Dictionary<(SetName, Value), QcmCertificate> ReadEarlier(string folder, CatalogMessage catalog)
    {
        var withdrawn = catalog.Withdrawals.Select(withdrawal => withdrawal.Serial).ToHashSet();
        var earlier = new Dictionary<(SetName, Value), QcmCertificate>();
        foreach (var path in Directory.GetFiles(folder).Where(path => Path.GetFileName(path) is not PublishedFolder.IndexFile and var file && PublishedFolder.IsListable(file)))
        {
            report($"reading {Path.GetFileName(path)}");
            settings.Cancellation.ThrowIfCancellationRequested();
            foreach (var certificate in Envelope.Parse(ResponseMessage.Parser, InputFile.ReadBytes(path, Envelope.MaxBytes)).Certificates.Select(signed => new QcmCertificate(signed, key.PublicKey)))
            {
                if (certificate is { SerialNumber: { } serial, Element: { } element } && !withdrawn.Contains(serial))
                {
                    earlier[(certificate.Bound.Name, element)] = certificate;
                }
            }
        }

        return earlier;
    }

    private (SetValue Set, DateTimeOffset Expiry, string[] ReliedOn) Evaluate(SetName name, DateTimeOffset wanted)
    {
        var (set, round) = settings.Program.Defines(name) ? new QueryRun(settings).Run(pass => pass.Resolve(null, name, null)) : (SetValue.Empty, null);
        if (round?.Missing.FirstOrDefault() is ({ } lacking, var cause))
        {
            throw new TrustException("IncompleteSet", FailureKind.Unavailable, $"Nothing was published, because {name} is not fully known: {lacking} could not be had, as {cause}.");
        }

        // A certificate cannot outlast what it rests on.
        var until = round?.ValidUntil < wanted ? round!.ValidUntil!.Value : wanted;
        return until > _now ? (set, until, [.. (round?.ReliedOn ?? []).Select(signer => signer.Text).Order(StringComparer.Ordinal)])
            : throw TrustException.InvalidArgument($"The certificates for {name} would expire before this issue of {Display.Time(_now)}.");
    }

    private void AddElements(SetName name, Dictionary<(SetName, Value), QcmCertificate> earlier)
    {
        var (set, until, reliedOn) = Evaluate(name, expiry);
        if (set.IsCofinite)
        {
            throw TrustException.InvalidArgument($"{name} is co-finite, so it has no list of elements to certify.");
        }

        var count = Math.Clamp(BitOperations.RoundUpToPowerOf2((uint)(set.Listed.Count / CertificatesInBucket)), 1, PublishedFolder.MaxBuckets);
        var buckets = QcmPrinter.InOrder(set.Listed).ToLookup(element => PublishedFolder.BucketOf(Filter.LeadOf(element), count));
        AddName(name, count, bucket => buckets[bucket].Select(element =>
        {
            // An element keeps its serial number for as long as it is published, so that renewing it does not undo its revocation.
            earlier.Remove((name, element), out var old);
            var serial = old?.SerialNumber ?? RandomNumberGenerator.GetHexString(32, lowercase: true);
            var statement = $"{name} >= {{ {_printer.Print(element)} | \"{serial}\" notin {_printer.Print(new GlobalName(authority, SetName.Revoked))} }}";
            var isKept = old?.Statement == statement && old.Envelope.Payload.ReliedOn.SequenceEqual(reliedOn) && old.Envelope.ExpiresAt - _now > (until - _now) / 2;
            _live[serial] = Math.Max(until.ToUnixTimeMilliseconds(), old?.Envelope.Payload.ExpiresAt ?? 0);
            return isKept ? old!.Envelope.Signed : QcmCertificate.Sign(key, statement, _now, until, reliedOn);
        }));
    }

    private void AddUpperBound(SetName name, IEnumerable<Value> extra)
    {
        var (set, until, reliedOn) = Evaluate(name, negativeExpiry);
        var union = new SetBuilder(Limits.WorkBudget.Unlimited());
        union.AddAll(set);
        union.AddAll(new SetValue([.. extra]));
        AddName(name, 1, _ => [QcmCertificate.Sign(key, $"{name} <= {_printer.Print(union.Build())}", _now, until, reliedOn)]);
    }

    private void AddName(SetName name, uint bucketCount, Func<uint, IEnumerable<SignedMessage>> certificatesOf)
    {
        _catalog.Names.Add(new CatalogMessage.Types.Entry { Name = name.ToString(), BucketCount = bucketCount });
        for (var bucket = 0u; bucket < bucketCount; bucket++)
        {
            report($"signing {name}");
            settings.Cancellation.ThrowIfCancellationRequested();
            _files[PublishedFolder.BucketFile(name, bucketCount, bucket)] = new ResponseMessage { Certificates = { certificatesOf(bucket) } }.ToByteArray();
        }
    }

    private byte[] SignCatalog() => Envelope.Sign(key, new PayloadMessage { Catalog = _catalog }, _now, negativeExpiry).ToByteArray();
}
