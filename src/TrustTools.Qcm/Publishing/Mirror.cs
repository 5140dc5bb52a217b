using System.Net;
using System.Text;
using TrustTools.IO;
using TrustTools.Qcm.Retrieval;

namespace TrustTools.Qcm.Publishing;

/// <summary>Copies what changed in a publication to a folder, or to a server that accepts pushes.</summary>
internal sealed class Mirror(Peer source, Peer destination, TrustPublicKey publisher, TimeSpan timeout, CancellationToken cancellation)
{
    public const string CommitPath = "commit";

    public QcmPublication Sync(Func<IEnumerable<string>, IEnumerable<string>> withProgress)
    {
        using var exclusive = destination.IsWeb ? null : FolderLock.Take(destination.Location);
        var manifest = Read(PublishedFolder.ManifestFile);
        var catalog = PublishedFolder.OpenCatalog(manifest, publisher);
        var writer = destination.IsWeb ? null : new MirrorWriter(destination.Location, manifest, publisher);
        var needed = writer?.Needed ?? Encoding.ASCII.GetString(Push(PublishedFolder.ManifestFile, manifest)).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var bytes = 0L;
        foreach (var file in withProgress(needed.Where(PublishedFolder.IsListable)))
        {
            var content = Read(file);
            bytes += content.Length;
            writer?.Put(file, content);
            _ = writer is null ? Push(file, content) : null;
        }

        writer?.Commit();
        _ = writer is null ? Push(CommitPath, []) : null;
        return new QcmPublication(destination.ToString(), catalog, needed.Length, bytes);
    }

    private byte[] Read(string file) => Within(source, deadline => PublishedFolder.RequireAsync(source, file, new Traffic(), deadline));

    private byte[] Push(string file, byte[] content) =>
        Within(destination, deadline => destination.SendAsync(HttpMethod.Put, file, content, new Traffic(), deadline)) is var (status, body) && status == HttpStatusCode.OK
            ? body
            : throw destination.Refusal(status, body);

    private T Within<T>(Peer peer, Func<CancellationToken, Task<T>> transfer)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(TimeSpan.FromMilliseconds(Math.Min(timeout.TotalMilliseconds, int.MaxValue)));
        try
        {
            return transfer(deadline.Token).GetAwaiter().GetResult();
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new TrustException("PeerUnavailable", FailureKind.Unavailable, $"{peer} did not answer within the timeout.");
        }
    }
}
