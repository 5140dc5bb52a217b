using System.Management.Automation;

namespace TrustTools.PowerShell;

/// <summary>
/// The failure of a gate. Where errors are set to SilentlyContinue or Ignore, PowerShell runs on even after a
/// <c>throw</c>, but it never runs on after the exception that <c>-ErrorAction Stop</c> raises.
/// </summary>
internal sealed class GateException : ActionPreferenceStopException
{
    public GateException(ErrorRecord error)
        : base(error.Exception.Message, error.Exception)
    {
        ErrorRecord = error;
        WasThrownFromThrowStatement = true;
    }

    public override ErrorRecord ErrorRecord { get; }
}
