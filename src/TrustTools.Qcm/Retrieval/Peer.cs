using System.Net;
using TrustTools.IO;
using TrustTools.Qcm.Wire;
using TrustTools.Text;

namespace TrustTools.Qcm.Retrieval;

/// <summary>Counts what one query sends and receives.</summary>
internal sealed class Traffic
{
    private long _messages;
    private long _bytes;

    public int Messages => (int)Interlocked.Read(ref _messages);

    /// <summary>Of bodies, without HTTP's headers.</summary>
    public long Bytes => Interlocked.Read(ref _bytes);

    public void Add(int messages, long bytes)
    {
        Interlocked.Add(ref _messages, messages);
        Interlocked.Add(ref _bytes, bytes);
    }
}

/// <summary>Where a principal's sets can be had: a QCM server, a static web server, or a folder. None of them is trusted.</summary>
/// <param name="Location">An absolute folder path, or a URL that ends in a slash.</param>
internal sealed record Peer(string Location, bool IsWeb)
{
    // Redirects are not followed, so that no host but the one named is ever contacted.
    private static readonly HttpClient Direct = CreateClient(useProxy: false);
    private static readonly HttpClient Proxied = CreateClient(useProxy: true);

    public static Peer At(Uri uri) => new(uri.GetLeftPart(UriPartial.Path).TrimEnd('/') + "/", true);

    /// <summary>The file's content, or null when there is no such file.</summary>
    public async Task<byte[]?> ReadAsync(string file, Traffic traffic, CancellationToken cancellation)
    {
        if (IsWeb)
        {
            var (status, body) = await SendAsync(HttpMethod.Get, file, null, traffic, cancellation).ConfigureAwait(false);
            return status == HttpStatusCode.OK ? body : status == HttpStatusCode.NotFound ? null : throw Refusal(status, body);
        }

        // A file share can hang, so the read is waited for and not made on this thread.
        var path = Path.Combine(Location, file);
        var content = await Task.Run(() => File.Exists(path) ? InputFile.ReadBytes(path, Envelope.MaxBytes) : null, cancellation).WaitAsync(cancellation).ConfigureAwait(false);
        traffic.Add(1, content?.Length ?? 0);
        return content;
    }

    public async Task<(HttpStatusCode Status, byte[] Body)> SendAsync(HttpMethod method, string path, byte[]? content, Traffic traffic, CancellationToken cancellation)
    {
        var uri = new Uri(Location + path);
        using var request = new HttpRequestMessage(method, uri) { Content = content is null ? null : new ByteArrayContent(content) };
        traffic.Add(1, content?.Length ?? 0);
        try
        {
            using var response = await (uri.IsLoopback ? Direct : Proxied).SendAsync(request, cancellation).ConfigureAwait(false);
            var body = await response.Content.ReadAsByteArrayAsync(cancellation).ConfigureAwait(false);
            traffic.Add(0, body.Length);
            return (response.StatusCode, body);
        }
        catch (Exception error) when (error is HttpRequestException or IOException)
        {
            throw new TrustException("PeerUnavailable", FailureKind.Unavailable, $"{this} cannot be reached: {error.GetBaseException().Message}");
        }
    }

    public TrustException Refusal(HttpStatusCode status, byte[] body) => new("PeerUnavailable", FailureKind.Unavailable,
        $"{this} answered {(int)status}" + (body.Length < 400 && TextDecoder.TryDecode(body) is [not '<', ..] text ? $": {Display.Printable(text.Trim())}" : ""));

    public override string ToString() => IsWeb ? WebDownload.Describe(new Uri(Location)) : Location;

    private static HttpClient CreateClient(bool useProxy) =>
        new(new SocketsHttpHandler { AllowAutoRedirect = false, UseCookies = false, UseProxy = useProxy, PooledConnectionIdleTimeout = TimeSpan.FromSeconds(5), PooledConnectionLifetime = TimeSpan.FromMinutes(2) })
        {
            MaxResponseContentBufferSize = Envelope.MaxBytes,
            Timeout = Timeout.InfiniteTimeSpan,
        };
}
