using System.Buffers;
using System.Collections;
using System.Management.Automation;
using System.Management.Automation.Language;

namespace TrustTools.PowerShell;

/// <summary>
/// Offers the names that start with what was typed, quoted so that a name from a directory stays text.
/// </summary>
internal abstract class Completer : IArgumentCompleter
{
    private const int MaxOffers = 200;

    private static readonly SearchValues<char> Separators = SearchValues.Create(" ,(){}!&|");

    public IEnumerable<CompletionResult> CompleteArgument(
        string commandName,
        string parameterName,
        string wordToComplete,
        CommandAst commandAst,
        IDictionary fakeBoundParameters
    )
    {
        var typed = WithoutQuotes(wordToComplete);
        var start = IsExpression(parameterName) ? typed.AsSpan().LastIndexOfAny(Separators) + 1 : 0;
        try
        {
            return
            [
                .. Names(parameterName, new CommandLine(commandAst, fakeBoundParameters))
                    .Where(name =>
                        name.StartsWith(typed[start..], StringComparison.OrdinalIgnoreCase) && !name.Any(char.IsControl)
                    )
                    .Distinct()
                    .Take(MaxOffers)
                    .Select(name => new CompletionResult(
                        Quote(typed[..start] + name),
                        name,
                        CompletionResultType.ParameterValue,
                        name
                    )),
            ];
        }
        catch (TrustException)
        {
            // A policy that does not load has no names yet.
            return [];
        }
    }

    protected abstract IEnumerable<string> Names(string parameter, CommandLine line);

    /// <summary>Whether the argument is source text, of which only the last word is completed.</summary>
    protected virtual bool IsExpression(string parameter) => false;

    private static string Quote(string text) =>
        text.Length > 0
        && char.IsAsciiLetter(text[0])
        && text.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-' or '+')
            ? text
            : $"'{CodeGeneration.EscapeSingleQuotedStringContent(text)}'";

    private static string WithoutQuotes(string word)
    {
        if (word is not ['\'' or '"', ..])
        {
            return word;
        }

        var rest = word[1..];
        return rest.EndsWith(word[0]) ? rest[..^1] : rest;
    }
}

/// <summary>A command being typed. Nothing on its line is run.</summary>
internal sealed class CommandLine(CommandAst command, IDictionary bound)
{
    private static SessionState Session =>
        ((EngineIntrinsics)Arguments.Unwrap(ScriptBlock.Create("$ExecutionContext").InvokeReturnAsIs())!).SessionState;

    public object? this[string parameter] => Arguments.Unwrap(bound[parameter]);

    /// <summary>The value of the variable that is piped straight into the command, if one is.</summary>
    public object? Piped =>
        command.Parent
            is PipelineAst
            {
                PipelineElements: [CommandExpressionAst { Expression: VariableExpressionAst variable }, var next, ..]
            }
        && next == command
            ? Arguments.Unwrap(Session.PSVariable.GetValue(variable.VariablePath.UserPath))
            : null;

    public string[] Paths(string parameter) =>
        this[parameter] is null
            ? []
            : Array.ConvertAll(Arguments.Paths(this[parameter], parameter), path =>
                Path.Combine(Session.Path.CurrentFileSystemLocation.ProviderPath, path)
            );
}
