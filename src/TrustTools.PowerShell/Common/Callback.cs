using System.Management.Automation;

namespace TrustTools.PowerShell;

/// <summary>Runs a caller's script block in the middle of a decision.</summary>
internal static class Callback
{
    /// <summary>Any error in the block is a failure, so that half a result never counts as the answer.</summary>
    public static PSObject?[] Invoke(ScriptBlock script, params object?[] arguments)
    {
        List<PSVariable> variables =
        [
            new("ErrorActionPreference", ActionPreference.Stop),
            new("PSNativeCommandUseErrorActionPreference", true),
            new("_", arguments.FirstOrDefault()),
        ];
        try
        {
            return [.. script.InvokeWithContext(null, variables, arguments)];
        }
        catch (Exception error) when (error is not PipelineStoppedException)
        {
            var cause = error is IContainsErrorRecord { ErrorRecord.Exception: { } inner } ? inner : error;
            throw new TrustException("CallbackFailed", FailureKind.InvalidOperation, cause.Message, error);
        }
    }
}
