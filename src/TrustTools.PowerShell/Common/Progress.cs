using System.Diagnostics;
using System.Management.Automation;

namespace TrustTools.PowerShell;

/// <summary>A progress bar that appears only for long work, and is redrawn seldom enough not to slow it.</summary>
internal sealed class Progress(Cmdlet command, string activity) : IDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    private readonly Stopwatch _sinceLastReport = Stopwatch.StartNew();
    private bool _isShown;

    public void Report(Func<string> status)
    {
        if (_sinceLastReport.Elapsed >= Interval)
        {
            command.WriteProgress(new ProgressRecord(0, activity, status()));
            _sinceLastReport.Restart();
            _isShown = true;
        }
    }

    public void Dispose()
    {
        if (_isShown)
        {
            command.WriteProgress(
                new ProgressRecord(0, activity, "Done") { RecordType = ProgressRecordType.Completed }
            );
        }
    }
}
