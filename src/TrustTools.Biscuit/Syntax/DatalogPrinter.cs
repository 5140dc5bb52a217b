using System.Globalization;
using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Declarations;
using TrustTools.Text;

namespace TrustTools.Biscuit.Syntax;

/// <summary>
/// Writes Datalog that parses back to the same thing; no string or name can pose as another statement.
/// </summary>
internal static class DatalogPrinter
{
    public const string EmptyBytes = "hex:\"\"";

    private const int BriefLength = 100;
    private const int BriefTerms = 8;
    private const int MaxBriefWeight = 1000;

    public static string Print(DatalogBlock block) =>
        block.Declaration?.Print(DatalogDeclarations.CommentMark)
        + string.Concat(
            (block.Scopes.Length > 0 ? [Print(block.Scopes)] : Enumerable.Empty<string>())
                .Concat(block.Facts.Select(Print))
                .Concat(block.Statements.Select(Print))
                .Select(statement => statement + ";\n")
        );

    public static string Print(Statement statement) =>
        Opening(statement) + " " + string.Join(" or ", statement.Queries.Select(Print));

    public static string Print(Query query) =>
        string.Join(
            ", ",
            query
                .Predicates.Select(Print)
                .Concat(query.Expressions.Select(ExpressionPrinter.Print))
                .DefaultIfEmpty("true")
        ) + (query.Scopes.Length > 0 ? " " + Print(query.Scopes) : "");

    public static string Print(Predicate predicate) =>
        $"{(predicate.Terms.Length == 0 ? Quote(predicate.Name) : Name(predicate.Name))}({Join(predicate.Terms)})";

    public static string Print(Term term) =>
        term switch
        {
            VariableTerm variable => "$" + Name(variable.Name),
            IntegerTerm integer => integer.Value.ToString(CultureInfo.InvariantCulture),
            StringTerm text => Quote(text.Value),
            DateTerm date => DateText.Format(date),
            BytesTerm bytes => bytes.Value.IsEmpty ? EmptyBytes : "hex:" + HexText.Encode(bytes.Value),
            BoolTerm truth => truth.Value ? "true" : "false",
            SetTerm set => set.Items.Length == 0 ? "{,}" : $"{{{Join(set.Items)}}}",
            ArrayTerm array => $"[{Join(array.Items)}]",
            MapTerm map =>
                $"{{{string.Join(", ", map.Entries.Select(entry => $"{Print(entry.Key)}: {Print(entry.Value)}"))}}}",
            _ => "null",
        };

    /// <summary>A term shortened for a message, at a cost that does not grow with the term.</summary>
    public static string Brief(Term term) =>
        term switch
        {
            StringTerm text => Quote(Display.Shorten(text.Value, BriefLength)),
            { Weight: > MaxBriefWeight } => $"(a large {term.TypeName})",
            _ => Display.Shorten(Print(term), BriefLength),
        };

    public static string Brief(Predicate predicate)
    {
        var name = Name(Display.Shorten(predicate.Name, BriefLength));
        var terms = string.Join(", ", predicate.Terms.Take(BriefTerms).Select(Brief));
        var more = predicate.Terms.Length > BriefTerms ? ", ..." : "";
        return $"{name}({terms}{more})";
    }

    public static string Name(string name) => DatalogScanner.IsName(name) ? name : Quote(name);

    private static string Opening(Statement statement) =>
        statement switch
        {
            Rule rule => Print(rule.Head) + " <-",
            Check { Kind: CheckKind.If } => "check if",
            Check { Kind: CheckKind.All } => "check all",
            Check => "reject if",
            Policy { Allows: true } => "allow if",
            _ => "deny if",
        };

    private static string Print(Scope[] scopes) =>
        "trusting "
        + string.Join(", ", scopes.Select(scope => scope.Key?.ToString() ?? scope.Kind.ToString().ToLowerInvariant()));

    private static string Join(Term[] terms) => string.Join(", ", terms.Select(Print));

    private static string Quote(string text) =>
        "\"" + text.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\n", "\\n") + "\"";
}
