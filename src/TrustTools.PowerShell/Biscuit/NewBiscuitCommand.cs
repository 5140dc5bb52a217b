using System.Management.Automation;
using TrustTools.Biscuit;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsCommon.New, "Biscuit")]
[OutputType(typeof(BiscuitToken))]
public sealed class NewBiscuitCommand : BiscuitBlockCmdlet, IDisposable
{
    private OrderedWork<BiscuitToken>? _work;

    [Parameter(Mandatory = true, Position = 0)]
    [PrivateKey]
    public TrustPrivateKey PrivateKey { get; set; } = null!;

    [Parameter]
    [ValidateNotNull]
    public uint? RootKeyId { get; set; }

    [Parameter(ValueFromPipeline = true)]
    public object? InputObject { get; set; }

    [Parameter]
    [ValidateRange(1, OrderedWork.MaxThreads)]
    public int ThrottleLimit { get; set; } = 1;

    void IDisposable.Dispose() => _work?.Dispose();

    private protected override void Begin()
    {
        base.Begin();

        // A signer is a script block, which runs only on the pipeline's thread.
        _work = new(PrivateKey.IsExternal ? 1 : ThrottleLimit, mint => Try(() => WriteObject(mint())), Cancellation);
    }

    private protected override void Process()
    {
        // Read now: the next piped object changes the parameters while this token is being minted.
        var key = PrivateKey;
        var block = OrderedWork.ReadNow(() => BuildBlock(ReadRow()));
        var rootKeyId = RootKeyId;
        _work!.Add(() => BiscuitToken.Mint(key, block(), rootKeyId));
    }

    private protected override void End() => _work!.Finish();

    private PipedRow? ReadRow() =>
        MyInvocation.ExpectingInput || InputObject is not null ? new PipedRow(InputObject) : null;
}
