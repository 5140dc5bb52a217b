using System.Net;
using System.Net.Sockets;
using TrustTools.Limits;
using TrustTools.Qcm.Publishing;
using TrustTools.Qcm.Serving;
using TrustTools.Qcm.Wire;

namespace TrustTools.Qcm;

/// <summary>A running server. It works on threads of its own until it is stopped or the process ends.</summary>
public sealed class QcmServer : IDisposable
{
    private const int MaxConnections = 2048;

    private static readonly TimeSpan TransferTimeout = TimeSpan.FromSeconds(15);
    private static readonly Reply Busy = Reply.Refuse(HttpStatusCode.ServiceUnavailable, "it is busy");

    private readonly CancellationTokenSource _stopping = new();
    private readonly HttpListener _listener;
    private readonly Responder _responder;
    private readonly int _maxConcurrency;
    private long _requestCount;
    private int _connections;
    private int _evaluations;

    /// <param name="port">Zero for any free one.</param>
    internal QcmServer(Responder responder, string address, int port, int maxConcurrency)
    {
        (_responder, _maxConcurrency) = (responder, maxConcurrency);

        // HttpListener refuses the usual spelling of "every address".
        address = address == "0.0.0.0" ? "*" : address;
        (_listener, port) = Listen(address, port);
        Uri = new UriBuilder(Uri.UriSchemeHttp, address is "*" or "+" ? Dns.GetHostName() : address, port).Uri;
        _ = Task.Run(AcceptAsync);
    }

    public Uri Uri { get; }

    /// <summary>The key whose sets it serves.</summary>
    public TrustPublicKey PublicKey => _responder.Owner;

    public bool IsRunning => !_stopping.IsCancellationRequested;

    public long RequestCount => Interlocked.Read(ref _requestCount);

    /// <summary>The last fault on this side, which requesters are not told.</summary>
    public string? LastError { get; private set; }

    public void Dispose()
    {
        _stopping.Cancel();

        // Closing the listener can deadlock with a connection that is closing, so requests get a moment to end and the wait is bounded.
        SpinWait.SpinUntil(() => Volatile.Read(ref _connections) == 0, TimeSpan.FromSeconds(1));
        Task.Run(_listener.Close).Wait(TimeSpan.FromSeconds(2));
    }

    public override string ToString() => Uri.ToString();

    private static (HttpListener, int) Listen(string address, int port)
    {
        for (var attempt = 1; ; attempt++)
        {
            var (listener, chosen) = (new HttpListener(), port != 0 ? port : FindFreePort());
            try
            {
                listener.Prefixes.Add($"http://{address}:{chosen}/");
                listener.Start();
                return (listener, chosen);
            }
            catch (Exception error) when (error is HttpListenerException or SocketException or ArgumentException)
            {
                // A free port can be taken between finding it and listening on it.
                if (port != 0 || attempt == 5)
                {
                    throw new TrustException(
                        "ListenFailed",
                        FailureKind.Unavailable,
                        $"Cannot listen on {address}:{chosen}: {error.Message}"
                    );
                }
            }
        }
    }

    private static int FindFreePort()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }

    /// <summary>Null when the body is larger than the limit.</summary>
    private static async Task<byte[]?> ReadBodyAsync(HttpListenerRequest request, int maxBytes)
    {
        using var body = new MemoryStream();
        var buffer = new byte[4096];
        while (
            request.ContentLength64 <= maxBytes
            && body.Length <= maxBytes
            && await request.InputStream.ReadAsync(buffer).ConfigureAwait(false) is > 0 and var count
        )
        {
            body.Write(buffer, 0, count);
        }

        return request.ContentLength64 <= maxBytes && body.Length <= maxBytes ? body.ToArray() : null;
    }

    private async Task AcceptAsync()
    {
        while (IsRunning)
        {
            try
            {
                var context = await _listener.GetContextAsync().ConfigureAwait(false);
                _ = Task.Run(() => ServeAsync(context));
            }
            catch (Exception error) when (error is HttpListenerException or InvalidOperationException)
            {
                // A connection broke, or the server is stopping.
            }
        }
    }

    private async Task ServeAsync(HttpListenerContext context)
    {
        Interlocked.Increment(ref _requestCount);
        var (request, response) = (context.Request, context.Response);
        try
        {
            var (method, path) = (request.HttpMethod, request.Url!.AbsolutePath.TrimStart('/'));
            var isAdmitted = Interlocked.Increment(ref _connections) <= MaxConnections;
            var body = isAdmitted
                ? await ReadBodyAsync(request, _responder.MaxBodyBytes(method, path))
                    .WaitAsync(TransferTimeout, _stopping.Token)
                    .ConfigureAwait(false)
                : null;
            var reply =
                body is not null ? await RespondInTurnAsync(method, path, body).ConfigureAwait(false)
                : isAdmitted
                    ? Reply.Refuse(HttpStatusCode.RequestEntityTooLarge, "the request is larger than the limit")
                : Busy;

            // Outside Windows, HttpListener would send a body here too, and the client would take it for its next reply.
            reply = method == "HEAD" ? reply with { Body = [] } : reply;
            (response.StatusCode, response.ContentLength64, response.KeepAlive) = (
                (int)reply.Status,
                reply.Body.Length,
                body is not null
            );
            await response
                .OutputStream.WriteAsync(reply.Body)
                .AsTask()
                .WaitAsync(TransferTimeout)
                .ConfigureAwait(false);
            response.Close();
        }
        catch (Exception error)
            when (error
                    is HttpListenerException
                        or IOException
                        or TimeoutException
                        or OperationCanceledException
                        or InvalidOperationException
            )
        {
            response.Abort();
        }
        finally
        {
            Interlocked.Decrement(ref _connections);
        }
    }

    // A turn is taken only once the body is here, so idle connections cannot keep honest ones out.
    private async Task<Reply> RespondInTurnAsync(string method, string path, byte[] body)
    {
        try
        {
            // An evaluation may wait for peers, this process among them, so it must not hold a thread of the pool.
            return Interlocked.Increment(ref _evaluations) > _maxConcurrency
                ? Busy
                : await Task
                    .Factory.StartNew(
                        () => Respond(method, path, body),
                        CancellationToken.None,
                        TaskCreationOptions.LongRunning,
                        TaskScheduler.Default
                    )
                    .ConfigureAwait(false);
        }
        finally
        {
            Interlocked.Decrement(ref _evaluations);
        }
    }

    private Reply Respond(string method, string path, byte[] body)
    {
        try
        {
            return _responder.Handle(method, path, body, _stopping.Token);
        }
        catch (TrustException error)
            when (error
                    is LimitExceededException
                        or TrustSyntaxException
                        or InvalidMessageException
                        or StalePublicationException
                        or { Kind: FailureKind.InvalidArgument }
            )
        {
            return Reply.Refuse(HttpStatusCode.UnprocessableContent, error.Summary);
        }
        catch (Exception error)
        {
            LastError = error.Message;
            return Reply.Refuse(
                HttpStatusCode.InternalServerError,
                "it does not have that name, or could not evaluate it"
            );
        }
    }
}
