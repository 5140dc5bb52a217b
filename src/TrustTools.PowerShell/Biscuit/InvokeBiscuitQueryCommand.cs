using System.Management.Automation;
using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Declarations;
using TrustTools.Biscuit.Evaluation;
using TrustTools.Biscuit.Syntax;
using TrustTools.Text;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsLifecycle.Invoke, "BiscuitQuery")]
[OutputType(typeof(PSObject))]
public sealed class InvokeBiscuitQueryCommand : BiscuitRequestCmdlet
{
    private Rule _rule = null!;
    private (string Name, int Position)[] _columns = [];

    [Parameter(Mandatory = true)]
    [AllowEmptyString]
    public string[] Rule { get; set; } = [];

    [Parameter]
    public SwitchParameter AllBlocks { get; set; }

    private protected override void Prepare()
    {
        var parameters = new ParameterTable(Parameter);
        _rule = DatalogParser.ParseRule(new SourceText(Arguments.Text(Rule, nameof(Rule))), parameters);
        _columns =
        [
            .. _rule
                .Head.Variables.Distinct()
                .Select(variable => (variable.Name, Array.IndexOf(_rule.Head.Terms, variable))),
        ];
        if (_columns.DistinctBy(column => column.Name, StringComparer.OrdinalIgnoreCase).Count() < _columns.Length)
        {
            throw TrustException.InvalidArgument(
                "The rule's head has variables that differ only in case, which PowerShell's property names cannot."
            );
        }

        if (
            _columns.Any(column =>
                column.Name.ToUpperInvariant() is "PSOBJECT" or "PSBASE" or "PSADAPTED" or "PSEXTENDED" or "PSTYPENAMES"
            )
        )
        {
            throw TrustException.InvalidArgument(
                "The rule's head has a variable whose name PowerShell reserves on every object; rename it."
            );
        }

        Prepare(parameters, RequestPurpose.Query);
    }

    private protected override void Handle(object? token)
    {
        WriteWarnings();
        Emit(() =>
        {
            var world = Verifier?.Derive(BiscuitArguments.Chain(token)) ?? DeriveFromSnapshot();
            return world.Ask(_rule, AllBlocks).Select(ToRow);
        });
    }

    private World DeriveFromSnapshot()
    {
        var world = RestoreSnapshot();
        world.DeriveFacts();
        return world;
    }

    private PSObject ToRow(Predicate fact)
    {
        var row = new PSObject();
        foreach (var (name, position) in _columns)
        {
            row.Properties.Add(new PSNoteProperty(name, TermConversion.ToValue(fact.Terms[position])));
        }

        if (_columns.Length == 0)
        {
            row.Properties.Add(new PSNoteProperty("Fact", DatalogPrinter.Print(fact)));
        }

        return row;
    }
}
