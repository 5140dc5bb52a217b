using System.Net;
using TrustTools.Qcm.Serving;

namespace TrustTools.Qcm;

/// <summary>A running server. It works on threads of its own until it is stopped or the process ends.</summary>
public sealed class QcmServer : IDisposable
{
    private static readonly TimeSpan DrainTimeout = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan CloseTimeout = TimeSpan.FromSeconds(2);

    private readonly CancellationTokenSource _stopping = new();
    private readonly HttpListener _listener;
    private readonly Turns _turns;
    private readonly Transfers _transfers;

    /// <param name="port">Zero for any free one.</param>
    internal QcmServer(Responder responder, string address, int port, int maxConcurrency)
    {
        PublicKey = responder.Owner;
        _turns = new Turns(responder, maxConcurrency, _stopping.Token);
        _transfers = new Transfers(responder, _turns, _stopping.Token);
        (_listener, Uri) = Listening.Start(address, port);
        _ = Task.Run(AcceptAsync);
    }

    public Uri Uri { get; }

    /// <summary>The key whose sets it serves.</summary>
    public TrustPublicKey PublicKey { get; }

    public bool IsRunning => !_stopping.IsCancellationRequested;

    public long RequestCount => _transfers.RequestCount;

    /// <summary>The last fault on this side, which requesters are not told.</summary>
    public string? LastError => _turns.LastError;

    public void Dispose()
    {
        _stopping.Cancel();

        // Closing the listener can deadlock with a connection that is closing, so requests get a moment to end and the
        // wait is bounded.
        SpinWait.SpinUntil(() => _transfers.IsIdle, DrainTimeout);
        Task.Run(_listener.Close).Wait(CloseTimeout);
    }

    public override string ToString() => Uri.ToString();

    private async Task AcceptAsync()
    {
        while (IsRunning)
        {
            try
            {
                var context = await _listener.GetContextAsync().ConfigureAwait(false);
                _ = Task.Run(() => _transfers.ServeAsync(context));
            }
            catch (Exception error) when (error is HttpListenerException or InvalidOperationException)
            {
                // A connection broke, or the server is stopping.
            }
        }
    }
}
