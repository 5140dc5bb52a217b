using System.Management.Automation.Language;

namespace TrustTools.PowerShell.Scripts;

/// <summary>A parameter as its command or function declares it.</summary>
internal sealed record Formal(string Name, bool IsPositional, bool IsSwitch)
{
    public bool TakesPipe { get; init; }
}

/// <summary>One use of a command, with its arguments matched to its parameters.</summary>
internal sealed class Call
{
    private static readonly string[] CommonSwitches = ["Verbose", "vb", "Debug", "db", "WhatIf", "wi", "Confirm", "cf"];

    private readonly List<Formal> _formals;
    private readonly Dictionary<string, Ast?> _arguments = new(StringComparer.OrdinalIgnoreCase);

    /// <param name="formals">The positional ones are in order of position.</param>
    public Call(CommandAst node, string name, List<Formal> formals)
    {
        Node = node;
        Name = name;
        _formals = formals;
        var unnamed = BindNamed();
        var free = formals.Where(formal => formal.IsPositional && !Has(formal.Name)).ToList();
        if (Input is not null)
        {
            free.RemoveAll(formal => formal.TakesPipe);
        }

        foreach (var (formal, argument) in free.Zip(unnamed))
        {
            _arguments[formal.Name] = argument;
        }
    }

    public CommandAst Node { get; }

    /// <summary>The command's own name, whichever alias or module prefix the script uses.</summary>
    public string Name { get; }

    /// <summary>The element before it in its pipeline, or null.</summary>
    public CommandBaseAst? Input =>
        (Node.Parent as PipelineAst)?.PipelineElements.TakeWhile(element => element != Node).LastOrDefault();

    public IEnumerable<string> Given => _arguments.Keys;

    public IEnumerable<VariableExpressionAst> Splats =>
        Node.CommandElements.OfType<VariableExpressionAst>().Where(variable => variable.Splatted);

    public bool Has(string parameter) => _arguments.ContainsKey(parameter);

    public Ast? Argument(string parameter) => _arguments.GetValueOrDefault(parameter);

    public string? ParameterOf(Ast argument) => _arguments.FirstOrDefault(pair => pair.Value == argument).Key;

    /// <summary>The parameter that a name or its abbreviation stands for.</summary>
    public string Resolve(string written) => Find(written)?.Name ?? written;

    private Formal? Find(string written) =>
        _formals.Find(formal => formal.Name.Is(written))
        ?? _formals
            .Where(formal => formal.Name.StartsWith(written, StringComparison.OrdinalIgnoreCase))
            .MinBy(formal => formal.Name.Length);

    private List<Ast> BindNamed()
    {
        List<Ast> unnamed = [];
        string? waiting = null;
        foreach (var element in Node.CommandElements.Skip(1).Except(Splats))
        {
            if (element is CommandParameterAst parameter)
            {
                var name = Resolve(parameter.ParameterName);
                var isSwitch = Find(name)?.IsSwitch ?? name.Is(CommonSwitches);
                _arguments[name] = parameter.Argument;
                waiting = isSwitch || parameter.Argument is not null ? null : name;
            }
            else if (waiting is not null)
            {
                _arguments[waiting] = element;
                waiting = null;
            }
            else
            {
                unnamed.Add(element);
            }
        }

        return unnamed;
    }
}
