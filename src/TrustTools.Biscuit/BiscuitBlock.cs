using Google.Protobuf;
using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Syntax;
using TrustTools.Text;

namespace TrustTools.Biscuit;

/// <summary>One block of a token or snapshot.</summary>
public sealed class BiscuitBlock
{
    private readonly ByteString? _signature;
    private string? _source;

    internal BiscuitBlock(int index, DatalogBlock datalog, int version, ByteString? signature)
    {
        Index = index;
        Datalog = datalog;
        Version = version;
        _signature = signature;
    }

    /// <summary>Zero for the authority block.</summary>
    public int Index { get; }

    /// <summary>The block's Datalog, one statement a line.</summary>
    public string Source => _source ??= DatalogPrinter.Print(Datalog);

    public int Version { get; }

    public string? Context => Datalog.Context;

    /// <summary>The third party that signed the block, if any.</summary>
    public TrustPublicKey? ExternalKey => Datalog.ExternalKey;

    /// <summary>Null in a snapshot, which has no signatures.</summary>
    public string? RevocationId => _signature is null ? null : HexText.Encode(_signature.Span);

    internal DatalogBlock Datalog { get; }

    public override string ToString() => Source;
}
