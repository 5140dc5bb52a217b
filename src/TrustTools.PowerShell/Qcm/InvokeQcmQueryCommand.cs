using System.Management.Automation;
using TrustTools.Qcm;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsLifecycle.Invoke, "QcmQuery")]
[OutputType(typeof(QcmResult))]
public sealed class InvokeQcmQueryCommand : QcmQueryCmdlet
{
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    [ArgumentCompleter(typeof(QcmNameCompleter))]
    public object? Query { get; set; }

    private protected override void Process() => Emit(() => [QcmResult.Of(Settings.Program.ParseQuery(Arguments.Text(Query, nameof(Query)), Settings.Keys), Settings)]);
}
