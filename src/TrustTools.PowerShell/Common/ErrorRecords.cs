using System.Management.Automation;
using TrustTools.Limits;
using TrustTools.Revocation;
using TrustTools.Text;

namespace TrustTools.PowerShell;

internal static class ErrorRecords
{
    // The target stays empty: it would usually be a token or a key.
    public static ErrorRecord From(TrustException error) =>
        new(WithoutPrivateKeys(AsScriptsKnowIt(error)), error.ErrorId, CategoryOf(error.Kind), targetObject: null);

    /// <summary>
    /// For a gate: only this kind of exception ends the whole script, and so sets the exit code, whatever the error
    /// preference.
    /// </summary>
    public static RuntimeException Fatal(string errorId, string message)
    {
        var failure = new TrustException(errorId, FailureKind.InvalidData, message);
        return new GateException(From(failure));
    }

    // A message can quote a value of the request, and a key may have been passed in its place.
    private static TrustException WithoutPrivateKeys(TrustException error)
    {
        // It masks the line that it quotes, and scripts read its position.
        if (error is TrustSyntaxException)
        {
            return error;
        }

        var masked = Secrets.MaskPrivateKeys(error.Message);
        return masked == error.Message ? error : new TrustException(error.ErrorId, error.Kind, masked);
    }

    // Scripts see an exception's type, as CategoryInfo.Reason. The other subclasses only steer our own catch clauses.
    private static TrustException AsScriptsKnowIt(TrustException error)
    {
        var isPlain = error.GetType() == typeof(TrustException);
        var isKnown = error is TrustSyntaxException or LimitExceededException or RevocationUnknownException;
        if (isPlain || isKnown)
        {
            return error;
        }

        return new TrustException(error.ErrorId, error.Kind, error.Message, error.InnerException);
    }

    private static ErrorCategory CategoryOf(FailureKind kind) =>
        kind switch
        {
            FailureKind.InvalidArgument => ErrorCategory.InvalidArgument,
            FailureKind.InvalidData => ErrorCategory.InvalidData,
            FailureKind.Syntax => ErrorCategory.ParserError,
            FailureKind.Security => ErrorCategory.SecurityError,
            FailureKind.NotFound => ErrorCategory.ObjectNotFound,
            FailureKind.AlreadyExists => ErrorCategory.ResourceExists,
            FailureKind.Unavailable => ErrorCategory.ResourceUnavailable,
            FailureKind.Limit => ErrorCategory.LimitsExceeded,
            _ => ErrorCategory.InvalidOperation,
        };
}
