using System.Net;
using TrustTools.Text;

namespace TrustTools.IO;

/// <summary>
/// Fetches one small document within limits of size and time. Redirects are refused: the host named is the one trusted.
/// </summary>
internal sealed class WebDownload(int maxBytes, TimeSpan timeout)
{
    /// <summary>Adjusts the connection, for instance to trust a private certificate authority.</summary>
    public Action<SocketsHttpHandler>? Configure { get; init; }

    /// <summary>The address without its user name, password and query, which may be secrets.</summary>
    public static string Describe(Uri uri) =>
        Secrets.Mask(uri.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped));

    public static Uri ParseUri(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var uri) && uri.Scheme == Uri.UriSchemeHttps
            ? uri
            : throw new TrustException(
                "InvalidUri",
                FailureKind.InvalidArgument,
                "The address must be a complete https URL."
            );

    public byte[] Get(Uri uri, CancellationToken cancellation = default)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(timeout);
        try
        {
            return GetAsync(ParseUri(uri.OriginalString), deadline.Token).GetAwaiter().GetResult();
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw Failed(uri, FormattableString.Invariant($"it did not arrive within {timeout.TotalSeconds:0.###} s."));
        }
        catch (HttpRequestException error) when (error.HttpRequestError == HttpRequestError.ConfigurationLimitExceeded)
        {
            throw new TrustException(
                "LimitExceeded",
                FailureKind.Limit,
                $"{Describe(uri)} is larger than the limit of {Display.Count(maxBytes, "byte")}."
            );
        }
        catch (Exception error) when (error is HttpRequestException or IOException)
        {
            throw Failed(uri, Display.Printable(error.GetBaseException().Message));
        }
    }

    private static TrustException Failed(Uri uri, string cause) =>
        new("DownloadFailed", FailureKind.Unavailable, $"Cannot download {Describe(uri)}: {cause}");

    private async Task<byte[]> GetAsync(Uri uri, CancellationToken cancellation)
    {
        using var handler = new SocketsHttpHandler { AllowAutoRedirect = false, UseCookies = false };
        Configure?.Invoke(handler);

        // The client compares Content-Length with this size before it reads the body.
        using var client = new HttpClient(handler)
        {
            MaxResponseContentBufferSize = maxBytes,
            Timeout = Timeout.InfiniteTimeSpan,
        };
        client.DefaultRequestHeaders.UserAgent.ParseAdd("TrustTools");
        using var response = await client.GetAsync(uri, cancellation).ConfigureAwait(false);
        if (response.StatusCode != HttpStatusCode.OK)
        {
            var status = (int)response.StatusCode;
            var remark = status is >= 300 and < 400
                ? ", a redirect, which is not followed; give the final address"
                : "";
            throw Failed(uri, $"the server answered {status}{remark}.");
        }

        return await response.Content.ReadAsByteArrayAsync(cancellation).ConfigureAwait(false);
    }
}
