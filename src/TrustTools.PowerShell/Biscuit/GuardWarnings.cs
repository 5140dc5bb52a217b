using System.Management.Automation;
using System.Management.Automation.Host;
using TrustTools.Biscuit.Doubts;

namespace TrustTools.PowerShell;

/// <summary>
/// Writes a guard's warnings. Where a warning would stop the command and leave the caller with no decision,
/// it is shown on the host and stays out of the warning stream.
/// </summary>
internal sealed class GuardWarnings(TrustCmdlet command)
{
    private readonly HashSet<string> _shownCauses = [];

    public void Write(BiscuitWarning warning)
    {
        if (!WarningsStop())
        {
            command.WarnOnce(warning.Cause, warning.Message);
        }
        else if (_shownCauses.Add(warning.Cause))
        {
            ShowOnHost(warning.Message);
        }
    }

    private bool WarningsStop()
    {
        var preference = command.MyInvocation.BoundParameters.GetValueOrDefault("WarningAction")
            ?? command.GetVariableValue("WarningPreference");
        return LanguagePrimitives.TryConvertTo(preference, out ActionPreference action)
            && action == ActionPreference.Stop;
    }

    private void ShowOnHost(string message)
    {
        try
        {
            command.Host.UI?.WriteWarningLine(message);
        }
        catch (HostException)
        {
            // A host with no screen shows nothing, and the decision still has the warning.
        }
    }
}
