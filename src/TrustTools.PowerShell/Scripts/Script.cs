using System.Management.Automation.Language;
using TrustTools.Analysis;
using TrustTools.Limits;
using TrustTools.Text;

namespace TrustTools.PowerShell.Scripts;

/// <summary>A parsed script, indexed for the rules.</summary>
internal sealed class Script
{
    /// <summary>What it costs to follow a value to one more place, and to remember that.</summary>
    public const int StepsPerVisit = 100;

    private readonly SourceText _source;
    private readonly Dictionary<string, string> _aliases = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, ScriptBlockAst> _functions = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<CommandAst, Call> _calls = [];
    private readonly ILookup<ScriptBlockAst?, Call> _callers;
    private readonly ILookup<ScriptBlockAst?, Ast> _nodesByScope;

    public Script(SourceText source, WorkBudget budget)
    {
        _source = source;
        Budget = budget;
        Nodes = ScriptParser.Parse(source, budget);
        Variables = new Variables(Nodes, budget);
        _nodesByScope = Nodes.ToLookup(Syntax.Scope);
        foreach (var function in Nodes.OfType<FunctionDefinitionAst>())
        {
            _functions[Syntax.WithoutScope(function.Name)] = function.Body;
        }

        foreach (var command in Nodes.OfType<CommandAst>())
        {
            budget.Spend(StepsPerVisit);
            _calls[command] = Bind(command);
        }

        _callers = _calls.Values.ToLookup(call => BodyOf(call.Node, call.Name));
    }

    public WorkBudget Budget { get; }

    public List<Ast> Nodes { get; }

    public Variables Variables { get; }

    public IEnumerable<Call> Calls => _calls.Values;

    public Call? CallAt(Ast? node) => node is CommandAst command ? _calls.GetValueOrDefault(command) : null;

    /// <summary>The call that has this node as an argument, or null.</summary>
    public Call? CallTaking(Ast node) => CallAt(node.Parent is CommandParameterAst named ? named.Parent : node.Parent);

    /// <summary>The last command of a statement that is a pipeline, or null.</summary>
    public Call? LastCall(Ast statement) => CallAt((statement as PipelineAst)?.PipelineElements[^1]);

    public IEnumerable<Call> Callers(ScriptBlockAst body) => _callers[body];

    public IEnumerable<Ast> NodesOf(ScriptBlockAst body) => _nodesByScope[body];

    /// <summary>The function or script block of this script that a call runs, or null.</summary>
    public ScriptBlockAst? BodyOf(Call call) => BodyOf(call.Node, call.Name);

    public static IList<ParameterAst> ParametersOf(ScriptBlockAst body) =>
        body.ParamBlock?.Parameters ?? (body.Parent as FunctionDefinitionAst)?.Parameters ?? (IList<ParameterAst>)[];

    public TrustFinding Finding(AnalyzerRule rule, Ast node, string message) =>
        rule.At(new SourceSpan(_source, node.Extent.StartOffset, 0), message);

    private ScriptBlockAst? BodyOf(CommandAst command, string name)
    {
        var invoked = command.CommandElements.Take(name.Is("Invoke-Command") ? command.CommandElements.Count : 1);
        var block = invoked.Select(Variables.Resolve).OfType<ScriptBlockExpressionAst>().FirstOrDefault();
        return block?.ScriptBlock ?? _functions.GetValueOrDefault(name);
    }

    private Call Bind(CommandAst command)
    {
        var written = Variables.Resolve(command.CommandElements[0]).Text() ?? "";
        var unqualified = _aliases.GetValueOrDefault(written, written).Split('\\')[^1];
        var name = BuiltInCommands.Resolve(unqualified);
        var call = new Call(command, name, Formals(command, name));
        var alias = call.Argument("Name").Text();
        var target = call.Argument("Value").Text();
        if (name.Is("Set-Alias", "New-Alias") && alias is not null && target is not null)
        {
            _aliases[alias] = target;
        }

        return call;
    }

    private List<Formal> Formals(CommandAst command, string name)
    {
        if (ModuleCommands.Has(name))
        {
            return ModuleCommands.Parameters(name);
        }

        var body = BodyOf(command, name);
        return body is null ? BuiltInCommands.Parameters(name) : [.. ParametersOf(body).Select(Describe)];
    }

    private static Formal Describe(ParameterAst parameter)
    {
        var isSwitch = parameter.Attributes.OfType<TypeConstraintAst>().Any(type => type.IsType("switch"));
        return new Formal(parameter.Name.Name(), !isSwitch, isSwitch);
    }
}
