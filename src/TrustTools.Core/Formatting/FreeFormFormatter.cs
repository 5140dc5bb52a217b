using TrustTools.Text;

namespace TrustTools.Formatting;

/// <summary>Formats a language in which lines and columns mean nothing.</summary>
internal abstract class FreeFormFormatter(Lexicon lexicon) : SourceFormatter
{
    /// <summary>Throws at a mistake; returns whatever the parse can add to the comparison of tokens.</summary>
    /// <param name="code">The source's tokens, without comments.</param>
    protected abstract IEnumerable<string> Parse(SourceText source, Token[] code);

    protected sealed override string[] ReadContent(SourceText source)
    {
        var tokens = lexicon.Tokenize(source.Text);
        return
        [
            .. Parse(source, [.. tokens.Where(token => token.Role != TokenRole.Comment)]),
            .. tokens.Select(token => token.Text),
        ];
    }

    protected sealed override string Arrange(SourceText source) =>
        new Layout(lexicon, Layout.NewLineOf(source.Text)).Arrange(lexicon.Tokenize(source.Text));
}
