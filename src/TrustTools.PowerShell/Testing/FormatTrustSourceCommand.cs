using System.Management.Automation;
using TrustTools.Formatting;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsCommon.Format, "TrustSource", DefaultParameterSetName = nameof(Path), SupportsShouldProcess = true)]
[OutputType(typeof(string))]
public sealed class FormatTrustSourceCommand : PolicyFilesCmdlet
{
    private readonly List<string> _problems = [];

    [Parameter]
    public SwitchParameter Check { get; set; }

    private protected override void ReportUnusable(string path, TrustException error) => Attempt(() => throw error);

    private protected override void End()
    {
        foreach (var path in Files)
        {
            Cancellation.ThrowIfCancellationRequested();
            Attempt(() => Format(path));
        }

        if (_problems.Count > 0)
        {
            throw ErrorRecords.Fatal(
                "NotFormatted",
                string.Join("\n  ", _problems.Prepend("The format check failed:"))
            );
        }
    }

    private void Attempt(Action work) =>
        Try(() =>
        {
            try
            {
                work();
            }
            catch (TrustException error) when (Check)
            {
                _problems.Add(error.Summary);
            }
        });

    private void Format(string path)
    {
        var file = new SourceFile(path);
        var formatted = KnownEngines.Set.For(file.Source, Language).Formatter.Format(file.Source);
        if (formatted == file.Source.Text)
        {
            return;
        }

        if (Check)
        {
            _problems.Add($"{path}: not formatted; run Format-TrustSource on it");
        }
        else if (ShouldProcess(path, "Format"))
        {
            file.Replace(formatted);
            WriteObject(path);
        }
    }
}
