using System.Management.Automation;

namespace TrustTools.PowerShell;

/// <summary>A command that evaluates a program on behalf of others.</summary>
public abstract class QcmIssuerCmdlet : TrustCmdlet
{
    private protected QcmIssuerCmdlet() { }

    [Parameter(Position = 0, ValueFromPipeline = true)]
    [ValidateNotNull]
    public object? Program { get; set; }

    [Parameter]
    [PrivateKey]
    public TrustPrivateKey? PrivateKey { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    [ArgumentCompleter(typeof(QcmNameCompleter))]
    public string[]? Export { get; set; }

    [Parameter]
    public object? Principal { get; set; }

    [Parameter]
    public object? Peer { get; set; }

    [Parameter]
    public object? Revocation { get; set; }

    [Parameter]
    [Duration(nameof(Timeout))]
    public TimeSpan? Timeout { get; set; }

    [Parameter]
    [ValidateRange(1, long.MaxValue / 2)]
    public long? MaxSteps { get; set; }

    private protected TrustPrivateKey RequireKey() =>
        PrivateKey is not null && Program is not null
            ? PrivateKey
            : throw TrustException.InvalidArgument("Give -Program and -PrivateKey.");
}
