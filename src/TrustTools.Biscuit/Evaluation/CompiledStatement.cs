using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Syntax;
using TrustTools.Text;

namespace TrustTools.Biscuit.Evaluation;

/// <summary>
/// A rule, check or policy ready to run, with its place: its block, and its index among its kind there.
/// </summary>
internal sealed class CompiledStatement
{
    public CompiledStatement(Statement source, int block, int index, FactStore store)
    {
        Source = source;
        Block = block;
        Index = index;
        Queries = Array.ConvertAll(source.Queries, query => new CompiledQuery(query, store));
        if (source is Rule rule)
        {
            // A fact with a variable in it would match anything.
            if (rule.Body.FindUnbound(rule.Head.Variables) is { } unbound)
            {
                var variable = Display.Shorten(unbound.ToString());
                throw new TrustException(
                    "InvalidRule",
                    FailureKind.InvalidData,
                    $"{this} is invalid: its head uses {variable}, which its body does not bind"
                );
            }

            Head = Queries[0].CompilePattern(rule.Head);
        }
    }

    public Statement Source { get; }

    public int Block { get; }

    public int Index { get; }

    public CompiledQuery[] Queries { get; }

    /// <summary>Null unless it is a rule.</summary>
    public Pattern? Head { get; }

    public string Text => DatalogPrinter.Print(Source);

    /// <summary>The statement as a reason quotes it, with its file and line when it has them.</summary>
    public string Quoted =>
        $"`{Display.Shorten(Text)}`"
        + (Source.Span is { Source.Path: { } path } span ? $" ({SourceText.Place(path, span.Line)})" : "");

    public static CompiledStatement[] CompileAll(Statement[] statements, int block, FactStore store)
    {
        var compiled = new CompiledStatement[statements.Length];
        for (var i = 0; i < compiled.Length; i++)
        {
            compiled[i] = new CompiledStatement(statements[i], block, i, store);
        }

        return compiled;
    }

    public override string ToString() => $"{Quoted} in {Origins.NameOf(Block)}";
}
