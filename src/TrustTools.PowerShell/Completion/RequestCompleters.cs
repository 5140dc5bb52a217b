using System.Collections;
using System.Management.Automation;
using System.Management.Automation.Language;
using TrustTools.Biscuit;
using TrustTools.Biscuit.Analysis;
using TrustTools.Biscuit.Syntax;
using TrustTools.Declarations;
using TrustTools.IO;
using TrustTools.Text;

namespace TrustTools.PowerShell;

/// <summary>
/// Offers hashtables with the names that the policy on the command line declares for its requests. They are whole
/// hashtables because PowerShell does not call a completer for the keys between the braces.
/// </summary>
internal abstract class RequestCompleter : IArgumentCompleter
{
    public IEnumerable<CompletionResult> CompleteArgument(
        string commandName,
        string parameterName,
        string wordToComplete,
        CommandAst commandAst,
        IDictionary fakeBoundParameters
    )
    {
        try
        {
            var names = ReadDeclaration(new CommandLine(commandAst, fakeBoundParameters))?.Request ?? [];
            return
            [
                .. Tables(names, wordToComplete)
                    .Where(table => table.Length > 0)
                    .Select(Offer)
                    .DistinctBy(offer => offer.CompletionText),
            ];
        }
        catch (TrustException)
        {
            // A policy that does not load has no names yet.
            return [];
        }
    }

    protected abstract Declaration? ReadDeclaration(CommandLine line);

    private static IEnumerable<DeclaredName[]> Tables(IReadOnlyList<DeclaredName> names, string typed)
    {
        if (typed.Length > 0)
        {
            return names
                .Where(name => name.Name.StartsWith(typed, StringComparison.OrdinalIgnoreCase))
                .Select(name => new[] { name });
        }

        var required = names.Where(name => name.Occurrence == Occurrence.ExactlyOne);
        return
        [
            [.. required],
            [.. names],
        ];
    }

    private static CompletionResult Offer(DeclaredName[] names) =>
        new(
            $"@{{ {string.Join("; ", names.Select(Entry))} }}",
            string.Join(", ", names.Select(name => name.Name)),
            CompletionResultType.ParameterValue,
            string.Join(", ", names.Select(name => name.ToString()))
        );

    private static string Entry(DeclaredName name)
    {
        var isBare =
            name.Name is [not (>= '0' and <= '9'), ..] && name.Name.All(c => char.IsAsciiLetterOrDigit(c) || c == '_');
        var key = isBare ? name.Name : $"'{CodeGeneration.EscapeSingleQuotedStringContent(name.Name)}'";
        var blanks = string.Join(", ", name.Terms.Select(_ => "''"));
        return name.Terms.Length == 1 ? $"{key} = {blanks}" : $"{key} = , ({blanks})";
    }
}

internal sealed class FactCompleter : RequestCompleter
{
    protected override Declaration? ReadDeclaration(CommandLine line) =>
        line["Authorizer"] switch
        {
            BiscuitAuthorizer authorizer => authorizer.Prepared.Source.Declaration,
            BiscuitSnapshot snapshot => snapshot.Content.Authorizer.Declaration,
            null => Parse(Array.ConvertAll(line.Paths("AuthorizerPath"), InputFile.ReadSource)),
            var text => Parse([new SourceText(Arguments.Text(text, "Authorizer"))]),
        };

    private static Declaration? Parse(SourceText[] sources) =>
        DatalogParser.ParseAuthorizer(sources, new UnknownParameters()).Declaration;
}

internal sealed class AttributeCompleter : RequestCompleter
{
    protected override Declaration? ReadDeclaration(CommandLine line) =>
        KeyNoteAssertionLoader.DeclarationOf(line["Session"] ?? line["Policy"], line.Paths("PolicyPath"));
}
