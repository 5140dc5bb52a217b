using System.Management.Automation;
using TrustTools.Qcm;
using TrustTools.Qcm.Serving;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsLifecycle.Start, "QcmServer")]
[OutputType(typeof(QcmServer))]
public sealed class StartQcmServerCommand : QcmIssuerCmdlet
{
    [Parameter]
    [Duration(nameof(ExpiresIn))]
    public TimeSpan ExpiresIn { get; set; } = TimeSpan.FromSeconds(30);

    [Parameter]
    [Alias("LiteralPath")]
    [ValidateNotNullOrEmpty]
    public string? Path { get; set; }

    [Parameter]
    public object? PublicKey { get; set; }

    [Parameter]
    public SwitchParameter AcceptPush { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string Address { get; set; } = "127.0.0.1";

    [Parameter]
    [ValidateRange(0, 65535)]
    public int Port { get; set; }

    [Parameter]
    [ValidateRange(1, 1024)]
    public int MaxConcurrency { get; set; } = 64;

    [Parameter]
    public SwitchParameter Wait { get; set; }

    private protected override void Process()
    {
        OneOf(nameof(Program), nameof(Path));
        OneOf(nameof(PrivateKey), nameof(Path));
        OneOf(nameof(Revocation), nameof(Path));
        OneOf(nameof(Program), nameof(AcceptPush));
        var server = new QcmServer(
            Path is null ? Online() : Offline(ResolveLiteralPath(Path)),
            Address,
            Port,
            MaxConcurrency
        );
        using var stopsWithTheCommand = Wait ? server : null;
        WriteObject(server);
        while (Wait && server.IsRunning && !Cancellation.WaitHandle.WaitOne(200)) { }
    }

    private OnlineResponder Online()
    {
        var key = RequireKey();
        if (key.IsExternal || Export is null)
        {
            throw TrustException.InvalidArgument(
                key.IsExternal
                    ? "A server signs on threads of its own, where an external signer cannot run; "
                        + "use Publish-QcmProgram with such a key."
                    : "Give -Export with the names that others may ask for."
            );
        }

        var settings = QcmArguments.Settings(this, key.PublicKey, CancellationToken.None);
        _ = TimeArguments.After(settings.Now, ExpiresIn);
        return new OnlineResponder(
            settings,
            key,
            Export.Select(name => settings.Program.Find(name).ToString()).ToHashSet(),
            ExpiresIn
        );
    }

    private OfflineResponder Offline(string folder) =>
        AcceptPush || Directory.Exists(folder)
            ? new OfflineResponder(
                folder,
                KeyArguments.PublicKey(PublicKey, nameof(PublicKey)),
                Export
                    ?.SelectMany(name => name is [.., '+' or '-'] ? [name] : new[] { name + "+", name + "-" })
                    .ToHashSet(),
                AcceptPush
            )
            : throw new TrustException("FileNotFound", FailureKind.NotFound, $"The folder '{folder}' does not exist.");
}
