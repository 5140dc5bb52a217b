using System.Management.Automation.Language;
using System.Runtime.ExceptionServices;
using System.Text.RegularExpressions;
using TrustTools.Limits;
using TrustTools.Text;

namespace TrustTools.PowerShell.Scripts;

/// <summary>Runs PowerShell's parser, which has no limits of its own on the stack or on time.</summary>
internal static partial class ScriptParser
{
    private const int MaxLength = 2_000_000;
    private const int MaxDepth = 1000;

    // The parser recurses once for each link of a chain such as 1+1+1. This is room for the longest that fits in a
    // script, and it is only reserved until it is used.
    private const int StackBytes = 512 * 1024 * 1024;

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(50);

    // These say what this machine lacks, and nothing about the script.
    private static readonly HashSet<string> MissingDependencyErrors =
    [
        "ModuleNotFoundDuringParse",
        "RequiresModuleInvalid",
        "ErrorLoadingAssembly",
        "TypeNotFound",
    ];

    /// <summary>Every node of the script, each after its parent. Throws when it does not parse.</summary>
    public static List<Ast> Parse(SourceText source, WorkBudget budget)
    {
        RefuseOversized(source.Text);
        List<Ast> nodes = [];
        ExceptionDispatchInfo? failure = null;
        void Work()
        {
            try
            {
                nodes = ReadNodes(source);
            }
            catch (Exception error)
            {
                // An exception that left this thread would end the process.
                var reported = error as TrustException ?? Unparsed(source, 0, "PowerShell's parser failed on it.");
                failure = ExceptionDispatchInfo.Capture(reported);
            }
        }

        var thread = new Thread(Work, StackBytes) { IsBackground = true };
        thread.Start();
        while (!thread.Join(PollInterval))
        {
            budget.Checkpoint();
        }

        failure?.Throw();
        return nodes;
    }

    private static List<Ast> ReadNodes(SourceText source)
    {
        // To parse a DSC configuration, PowerShell imports the modules it names. Misspelt, it is a plain command.
        var text = ConfigurationKeyword().Replace(source.Text, keyword => keyword.Value[..^1] + "_");
        var root = Parser.ParseInput(text, out _, out var errors);
        var first = errors.FirstOrDefault(error => !MissingDependencyErrors.Contains(error.ErrorId));
        if (first is not null)
        {
            // The parser's own message quotes the script, which may hold a password.
            var problem = WordStart().Replace(first.ErrorId, " ").ToLowerInvariant();
            throw Unparsed(source, first.Extent.StartOffset, $"The script does not parse: {problem}.");
        }

        List<Ast> nodes = [];
        Dictionary<Ast, int> depths = [];
        root.FindAll(Visit, searchNestedScriptBlocks: true);
        return nodes;

        bool Visit(Ast node)
        {
            var depth = node.Parent is null ? 0 : depths.GetValueOrDefault(node.Parent) + 1;
            if (depth > MaxDepth)
            {
                throw TooDeep();
            }

            if (depths.TryAdd(node, depth))
            {
                nodes.Add(node);
            }

            return false;
        }
    }

    private static void RefuseOversized(string text)
    {
        if (text.Length > MaxLength)
        {
            throw Limit($"The script is longer than the limit of {Display.Count(MaxLength, "character")}.");
        }

        // Deep brackets cost the parser much time, so they are counted before it sees them.
        var depth = 0;
        foreach (var character in text)
        {
            if (character is '(' or '[' or '{')
            {
                depth++;
            }
            else if (character is ')' or ']' or '}' && depth > 0)
            {
                depth--;
            }

            if (depth > MaxDepth)
            {
                throw TooDeep();
            }
        }
    }

    private static TrustSyntaxException Unparsed(SourceText source, int offset, string message) =>
        new SourceSpan(source, Math.Min(offset, source.Text.Length), 0).Error("SyntaxError", message);

    private static TrustException TooDeep() =>
        Limit($"The script is nested deeper than the limit of {Display.Count(MaxDepth, "level")}.");

    private static TrustException Limit(string message) => new("LimitExceeded", FailureKind.Limit, message);

    [GeneratedRegex(@"(?<![\w$@:-])configuration(?![\w}-])", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex ConfigurationKeyword();

    [GeneratedRegex("(?<=[a-z])(?=[A-Z])")]
    private static partial Regex WordStart();
}
