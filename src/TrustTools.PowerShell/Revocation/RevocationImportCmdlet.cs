using System.Management.Automation;

namespace TrustTools.PowerShell;

/// <summary>A command that verifies signed revocation data.</summary>
public abstract class RevocationImportCmdlet : TrustCmdlet
{
    private protected RevocationImportCmdlet() { }

    [Parameter(Mandatory = true)]
    [PublicKeys]
    public TrustPublicKey[] PublicKey { get; set; } = [];

    [Parameter]
    [Duration(nameof(MaxAge))]
    public TimeSpan? MaxAge { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? StatePath { get; set; }

    private protected string? StateFolder => StatePath is null ? null : ResolveLiteralPath(StatePath);

    private protected static T Verified<T>(string what, Func<T> import)
    {
        try
        {
            return import();
        }
        catch (TrustException error) when (error.Kind == FailureKind.InvalidData)
        {
            throw new TrustException("InvalidRevocationList", error.Kind, $"{what} is refused: {error.Message}");
        }
    }
}
