using System.Net;
using System.Net.Http.Headers;
using TrustTools.IO;
using TrustTools.Qcm.Retrieval;

namespace TrustTools.Revocation.Lists;

/// <summary>The folder or web address of a list. It is not trusted. One refresh uses it at a time.</summary>
internal sealed class ListLocation(Peer peer, TimeSpan timeout)
{
    private static readonly TimeSpan ValidatorResolution = TimeSpan.FromSeconds(1);

    private (EntityTagHeaderValue? Tag, DateTimeOffset? Modified, byte[] Content)? _head;

    /// <summary>Asks conditionally, so that an unchanged head costs an empty reply.</summary>
    public byte[] ReadHead(CancellationToken cancellation)
    {
        if (!peer.IsWeb)
        {
            return Read(ListHead.FileName, ListHead.MaxBytes, cancellation);
        }

        var (status, body, headers) = Within(
            deadline => peer.GetAsync(ListHead.FileName, ListHead.MaxBytes, AddConditions, deadline),
            cancellation
        );
        if (status == HttpStatusCode.NotModified && _head is { } known)
        {
            return known.Content;
        }

        if (status != HttpStatusCode.OK)
        {
            throw peer.Refusal(status, body);
        }

        // Servers often make both validators from a time in whole seconds, so they would miss a second issue within the
        // same one.
        var isSettled =
            headers.Modified is null
            || (headers.Date ?? DateTimeOffset.UtcNow) - headers.Modified > ValidatorResolution;
        _head = isSettled ? (headers.Tag, headers.Modified, body) : (null, null, body);
        return body;
    }

    public byte[] Read(string file, int maxBytes, CancellationToken cancellation)
    {
        if (!peer.IsWeb)
        {
            return InputFile.ReadBytes(Path.Combine(peer.Location, file), maxBytes);
        }

        var (status, body, _) = Within(deadline => peer.GetAsync(file, maxBytes, _ => { }, deadline), cancellation);
        return status == HttpStatusCode.OK ? body : throw peer.Refusal(status, body);
    }

    /// <summary>After a failure, what was cached may be the very thing that failed.</summary>
    public void ForgetHead() => _head = null;

    public override string ToString() => peer.ToString();

    private void AddConditions(HttpRequestHeaders request)
    {
        request.CacheControl = new CacheControlHeaderValue { MaxAge = TimeSpan.Zero };
        if (_head?.Tag is { } tag)
        {
            request.IfNoneMatch.Add(tag);
        }
        else
        {
            request.IfModifiedSince = _head?.Modified;
        }
    }

    private T Within<T>(Func<CancellationToken, Task<T>> transfer, CancellationToken cancellation) =>
        peer.Within(timeout, transfer, cancellation);
}
