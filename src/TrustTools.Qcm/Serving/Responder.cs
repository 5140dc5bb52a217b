using System.Net;
using System.Text;
using Google.Protobuf;
using TrustTools.Qcm.Model;
using TrustTools.Qcm.Retrieval;
using TrustTools.Qcm.Wire;

namespace TrustTools.Qcm.Serving;

internal readonly record struct Reply(HttpStatusCode Status, byte[] Body)
{
    public static readonly Reply Busy = Refuse(HttpStatusCode.ServiceUnavailable, "it is busy");

    public static Reply Ok(byte[] body) => new(HttpStatusCode.OK, body);

    public static Reply Refuse(HttpStatusCode status, string reason) => new(status, Encoding.UTF8.GetBytes(reason));
}

/// <summary>What a server does with a request, apart from HTTP.</summary>
/// <param name="exported">With their polarity marks.</param>
internal abstract class Responder(TrustPublicKey owner, Func<string, bool> exported)
{
    public TrustPublicKey Owner => owner;

    public virtual int MaxBodyBytes(string method, string path) => Retriever.MaxRequestBytes;

    public virtual Reply Handle(string method, string path, byte[] body, CancellationToken stopping)
    {
        if ((method, path) is not ("POST", "query"))
        {
            return Reply.Refuse(HttpStatusCode.NotFound, "there is nothing here");
        }

        var request = Envelope.Parse(RequestMessage.Parser, body);
        if (
            request.Version != Envelope.Version
            || request.Filters.Count > Retriever.MaxFilters
            || request.Name is not [_, .., '+' or '-']
        )
        {
            throw Envelope.Invalid("the request is malformed, has too many filters, or is of another version");
        }

        if (request.Owner != owner.Text)
        {
            return Reply.Refuse(HttpStatusCode.UnprocessableContent, "it serves another key");
        }

        // The same reply for a name that is private and one that does not exist.
        if (!exported(request.Name))
        {
            return Reply.Refuse(HttpStatusCode.UnprocessableContent, "it does not export that name");
        }

        var name = new GlobalName(owner, new SetName(request.Name[..^1], request.Name[^1] == '-'));
        Filter?[] filters = request.Filters.Count == 0 ? [null] : [.. request.Filters.Select(Envelope.Read)];
        return Reply.Ok(Answer(name, filters, request, body, stopping).ToByteArray());
    }

    protected abstract ResponseMessage Answer(
        GlobalName name,
        Filter?[] filters,
        RequestMessage request,
        byte[] requestBytes,
        CancellationToken stopping
    );
}
