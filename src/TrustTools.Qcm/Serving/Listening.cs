using System.Net;
using System.Net.Sockets;

namespace TrustTools.Qcm.Serving;

/// <summary>Opens a server's port.</summary>
internal static class Listening
{
    private const int MaxAttempts = 5;

    /// <param name="port">Zero for any free one.</param>
    public static (HttpListener Listener, Uri Uri) Start(string address, int port)
    {
        // HttpListener refuses the usual spelling of "every address".
        var pattern = address == "0.0.0.0" ? "*" : address;
        var (listener, chosenPort) = Listen(pattern, port);
        var host = pattern is "*" or "+" ? Dns.GetHostName() : pattern;
        return (listener, new UriBuilder(Uri.UriSchemeHttp, host, chosenPort).Uri);
    }

    private static (HttpListener, int) Listen(string address, int port)
    {
        for (var attempt = 1; ; attempt++)
        {
            var listener = new HttpListener();
            var chosen = port != 0 ? port : FindFreePort();
            try
            {
                listener.Prefixes.Add($"http://{address}:{chosen}/");
                listener.Start();
                return (listener, chosen);
            }
            catch (Exception error) when (error is HttpListenerException or SocketException or ArgumentException)
            {
                // A free port can be taken between finding it and listening on it.
                if (port != 0 || attempt == MaxAttempts)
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
}
