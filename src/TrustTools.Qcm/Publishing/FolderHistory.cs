using System.Security.Cryptography;
using Google.Protobuf;
using TrustTools.IO;
using TrustTools.Qcm.Wire;

namespace TrustTools.Qcm.Publishing;

/// <summary>
/// What a folder remembers of its earlier issues. The publisher's record, the manifest and the buckets overlap, and all
/// are read, so that losing one of them loses nothing.
/// </summary>
internal sealed class FolderHistory
{
    /// <summary>The publisher's own record, which mirrors do not copy.</summary>
    public const string RecordFile = "serials.qcm";

    public const int MaxRecordBytes = 4 * Envelope.MaxBytes;

    private const int PublicationIdLength = 16;

    private readonly string _folder;
    private readonly TrustPublicKey _publisher;

    /// <param name="report">Hears of each file before it is read.</param>
    public FolderHistory(string folder, TrustPublicKey publisher, Action<string> report)
    {
        _folder = folder;
        _publisher = publisher;
        var manifest = ReadManifest();
        var record = ReadRecord();
        var buckets = BucketFiles().ToArray();
        foreach (var file in buckets)
        {
            report(file);
            ReadBucket(file);
        }

        Serials.Settle();

        // The buckets do not say what was withdrawn. With only those left, a new id ends every earlier certificate.
        Publication = new[] { manifest, record }
            .Select(signed => signed?.Payload.Publication)
            .FirstOrDefault(id => id?.IsEmpty == false)
            ?? ByteString.CopyFrom(RandomNumberGenerator.GetBytes(PublicationIdLength));

        var listed = manifest
            ?.Payload.Catalog.Files.Select(file => file.Name)
            .Where(file => file != PublishedFolder.IndexFile);
        var hasEverythingElse = listed?.All(buckets.ToHashSet().Contains) ?? LastIssuedAt is null;
        IsIncomplete = record is null && !hasEverythingElse;
    }

    /// <summary>The folder's id; a new one when it has none.</summary>
    public ByteString Publication { get; }

    /// <summary>Whether the record is gone together with something that would have made up for it.</summary>
    public bool IsIncomplete { get; }

    public DateTimeOffset? LastIssuedAt { get; private set; }

    public SerialLedger Serials { get; } = new();

    private Envelope? ReadManifest()
    {
        if (MirrorWriter.ReadManifest(_folder, _publisher) is not { } manifest)
        {
            return null;
        }

        Note(manifest);
        foreach (var entry in manifest.Payload.Catalog.Withdrawals)
        {
            Serials.AddWithdrawn(entry);
        }

        return manifest;
    }

    private Envelope? ReadRecord()
    {
        if (!File.Exists(Path.Combine(_folder, RecordFile)))
        {
            return null;
        }

        var record = Read(RecordFile, MaxRecordBytes, content => PublishedFolder.OpenCatalog(content, _publisher));
        Note(record);
        foreach (var entry in record.Payload.Catalog.Withdrawals)
        {
            Serials.AddRecorded(entry, isUnmarked: record.Payload.Publication.IsEmpty);
        }

        return record;
    }

    private IEnumerable<string> BucketFiles() =>
        Directory
            .GetFiles(_folder)
            .Select(path => Path.GetFileName(path))
            .Where(file => file != PublishedFolder.IndexFile && PublishedFolder.IsListable(file));

    private void ReadBucket(string file)
    {
        foreach (var certificate in Read(file, Envelope.MaxBytes, OpenBucket))
        {
            Note(certificate.Envelope);
            if (certificate.Authority is not null)
            {
                Serials.AddPublished(certificate);
            }
        }
    }

    private QcmCertificate[] OpenBucket(byte[] content) =>
        [
            .. Envelope
                .Parse(ResponseMessage.Parser, content)
                .Certificates.Select(signed => new QcmCertificate(signed, _publisher)),
        ];

    private T Read<T>(string file, int maxBytes, Func<byte[], T> open)
    {
        var path = Path.Combine(_folder, file);
        try
        {
            return open(InputFile.ReadBytes(path, maxBytes));
        }
        catch (TrustException error) when (error.Kind == FailureKind.InvalidData)
        {
            throw new TrustException(
                error.ErrorId,
                error.Kind,
                $"'{path}' is not part of this key's publication: {error.Message}. If it is damaged, delete it."
            );
        }
    }

    private void Note(Envelope signed)
    {
        if (LastIssuedAt is null || signed.IssuedAt > LastIssuedAt)
        {
            LastIssuedAt = signed.IssuedAt;
        }
    }
}
