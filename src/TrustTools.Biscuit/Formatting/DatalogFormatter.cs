using TrustTools.Biscuit.Syntax;
using TrustTools.Formatting;
using TrustTools.Text;

namespace TrustTools.Biscuit.Formatting;

internal sealed class DatalogFormatter() : FreeFormFormatter(new DatalogLexicon())
{
    protected override IEnumerable<string> Parse(SourceText source, Token[] code)
    {
        // An opening 'trusting' line is the one thing that a block may have and an authorizer may not.
        var isBlock =
            code is [var first, { Text: not "(" }, ..]
            && first.Text.Equals("trusting", StringComparison.OrdinalIgnoreCase);
        var parameters = new StandInParameters(code);
        return
        [
            DatalogPrinter.Print(
                isBlock
                    ? DatalogParser.ParseBlock([source], parameters)
                    : DatalogParser.ParseAuthorizer([source], parameters)
            ),
        ];
    }
}
