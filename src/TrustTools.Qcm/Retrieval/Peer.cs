using System.Net;
using System.Net.Http.Headers;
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

/// <summary>What a response offers for a later conditional request.</summary>
internal readonly record struct Validators(EntityTagHeaderValue? Tag, DateTimeOffset? Modified, DateTimeOffset? Date);

/// <summary>
/// Where a principal's sets can be had: a QCM server, a static web server, or a folder. None of them is trusted.
/// </summary>
/// <param name="Location">An absolute folder path, or a URL that ends in a slash.</param>
internal sealed record Peer(string Location, bool IsWeb)
{
    private const int BufferSize = 8192;

    // A longer body is a page of some other server, and no reason of ours.
    private const int ReasonBytesLimit = 400;

    private static readonly TimeSpan IdleConnectionLifetime = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan ConnectionLifetime = TimeSpan.FromMinutes(2);

    // Redirects are not followed, so that no host but the one named is ever contacted.
    private static readonly HttpClient Direct = CreateClient(useProxy: false);
    private static readonly HttpClient Proxied = CreateClient(useProxy: true);

    public static Peer At(Uri uri) => new(uri.GetLeftPart(UriPartial.Path).TrimEnd('/') + "/", true);

    /// <summary>The file's content, or null when there is no such file.</summary>
    public async Task<byte[]?> ReadAsync(string file, Traffic traffic, CancellationToken cancellation)
    {
        if (IsWeb)
        {
            var (status, body) = await SendAsync(HttpMethod.Get, file, null, traffic, cancellation)
                .ConfigureAwait(false);
            return status switch
            {
                HttpStatusCode.OK => body,
                HttpStatusCode.NotFound => null,
                _ => throw Refusal(status, body),
            };
        }

        // A file share can hang, so the read is waited for and not made on this thread.
        var path = Path.Combine(Location, file);
        var content = await Task.Run(
                () => File.Exists(path) ? InputFile.ReadBytes(path, Envelope.MaxBytes) : null,
                cancellation
            )
            .WaitAsync(cancellation)
            .ConfigureAwait(false);
        traffic.Add(1, content?.Length ?? 0);
        return content;
    }

    public async Task<(HttpStatusCode Status, byte[] Body)> SendAsync(
        HttpMethod method,
        string path,
        byte[]? content,
        Traffic traffic,
        CancellationToken cancellation
    )
    {
        using var request = new HttpRequestMessage(method, Location + path)
        {
            Content = content is null ? null : new ByteArrayContent(content),
        };
        traffic.Add(1, content?.Length ?? 0);
        var (status, body, _) = await ExchangeAsync(request, Envelope.MaxBytes, cancellation).ConfigureAwait(false);
        traffic.Add(0, body.Length);
        return (status, body);
    }

    public async Task<(HttpStatusCode Status, byte[] Body, Validators Headers)> GetAsync(
        string file,
        int maxBytes,
        Action<HttpRequestHeaders> prepare,
        CancellationToken cancellation
    )
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, Location + file);
        prepare(request.Headers);
        return await ExchangeAsync(request, maxBytes, cancellation).ConfigureAwait(false);
    }

    /// <summary>Waits for one transfer.</summary>
    public T Within<T>(TimeSpan timeout, Func<CancellationToken, Task<T>> transfer, CancellationToken cancellation)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(TimeSpan.FromMilliseconds(Math.Min(timeout.TotalMilliseconds, int.MaxValue)));
        try
        {
            return transfer(deadline.Token).GetAwaiter().GetResult();
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new TrustException(
                "PeerUnavailable",
                FailureKind.Unavailable,
                $"{this} did not answer within the timeout"
            );
        }
    }

    public TrustException Refusal(HttpStatusCode status, byte[] body)
    {
        var text = body.Length < ReasonBytesLimit ? TextDecoder.TryDecode(body) : null;
        var reason = text is [not '<', ..] ? $": {Display.Printable(text.Trim())}" : "";
        return new TrustException("PeerUnavailable", FailureKind.Unavailable, $"{this} answered {(int)status}{reason}");
    }

    public override string ToString() => IsWeb ? WebDownload.Describe(new Uri(Location)) : Location;

    private async Task<(HttpStatusCode, byte[], Validators)> ExchangeAsync(
        HttpRequestMessage request,
        int maxBytes,
        CancellationToken cancellation
    )
    {
        try
        {
            using var response = await (request.RequestUri!.IsLoopback ? Direct : Proxied)
                .SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation)
                .ConfigureAwait(false);
            RequireWithin(maxBytes, response.Content.Headers.ContentLength ?? 0);
            using var content = await response.Content.ReadAsStreamAsync(cancellation).ConfigureAwait(false);
            using var body = new MemoryStream();
            var buffer = new byte[BufferSize];
            var count = await content.ReadAsync(buffer, cancellation).ConfigureAwait(false);
            while (count > 0)
            {
                RequireWithin(maxBytes, body.Length + count);
                body.Write(buffer, 0, count);
                count = await content.ReadAsync(buffer, cancellation).ConfigureAwait(false);
            }

            return (
                response.StatusCode,
                body.ToArray(),
                new Validators(response.Headers.ETag, response.Content.Headers.LastModified, response.Headers.Date)
            );
        }
        catch (Exception error) when (error is HttpRequestException or IOException)
        {
            throw new TrustException(
                "PeerUnavailable",
                FailureKind.Unavailable,
                $"{this} cannot be reached: {error.GetBaseException().Message}"
            );
        }
    }

    private static void RequireWithin(int maxBytes, long length)
    {
        if (length > maxBytes)
        {
            throw new IOException($"it sends more than the limit of {Display.Count(maxBytes, "byte")}");
        }
    }

    private static HttpClient CreateClient(bool useProxy) =>
        new(
            new SocketsHttpHandler
            {
                AllowAutoRedirect = false,
                UseCookies = false,
                UseProxy = useProxy,
                PooledConnectionIdleTimeout = IdleConnectionLifetime,
                PooledConnectionLifetime = ConnectionLifetime,
            }
        )
        {
            Timeout = Timeout.InfiniteTimeSpan,
        };
}
