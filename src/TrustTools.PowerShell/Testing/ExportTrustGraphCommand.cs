using System.Management.Automation;
using TrustTools.Biscuit;
using TrustTools.Biscuit.Graphs;
using TrustTools.Graphs;
using TrustTools.KeyNote;
using TrustTools.KeyNote.Graphs;
using TrustTools.Policy;
using TrustTools.Policy.Graphs;
using TrustTools.Qcm;
using TrustTools.Qcm.Graphs;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsData.Export, "TrustGraph", SupportsShouldProcess = true)]
[OutputType(typeof(string))]
public sealed class ExportTrustGraphCommand : ExportCmdlet
{
    private readonly List<KeyNoteAssertion> _assertions = [];

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    public object InputObject { get; set; } = null!;

    [Parameter]
    [ValidateSet("Mermaid", "Dot")]
    public string? Format { get; set; }

    private bool IsDot =>
        Format is null
            ? System.IO.Path.GetExtension(Path ?? LiteralPath)?.ToUpperInvariant() is ".DOT" or ".GV"
            : Format.Equals("Dot", StringComparison.OrdinalIgnoreCase);

    private protected override void Process()
    {
        foreach (var item in Arguments.Items(InputObject))
        {
            if (Arguments.Unwrap(item) is KeyNoteAssertion assertion)
            {
                _assertions.Add(assertion);
            }
            else
            {
                Try(() => Write(Draw(item)));
            }
        }
    }

    private protected override void End()
    {
        if (_assertions.Count > 0)
        {
            Write(AssertionGraph.Draw(_assertions.Select(assertion => assertion.Model)));
        }
    }

    private static Graph Draw(object? item) =>
        (DecisionObject.Find(item) ?? Arguments.Unwrap(item)) switch
        {
            BiscuitToken token => TokenGraph.Draw(token),
            KeyNoteSession session => AssertionGraph.Draw(session),
            PolicyModel model => GroupGraph.Draw(model),
            BiscuitDecision decision => VerdictGraph.Draw(decision),
            KeyNoteDecision decision => AssertionGraph.Draw(decision),
            PolicyDecision decision => GroupGraph.Draw(decision),
            QcmDecision decision => MembershipGraph.Draw(decision),
            Decisions.Decision unevaluated => Graph.Of(unevaluated).Graph,
            _ => throw Arguments.WrongType(
                nameof(InputObject),
                "a token from Import-Biscuit, a KeyNote session or assertion, a policy model, or a decision made in this process",
                item
            ),
        };

    private void Write(Graph graph) =>
        Export(IsDot ? DotWriter.Write(graph) : MermaidWriter.Write(graph), "Write graph");
}
