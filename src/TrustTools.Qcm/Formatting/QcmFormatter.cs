using TrustTools.Formatting;
using TrustTools.Qcm.Syntax;
using TrustTools.Text;

namespace TrustTools.Qcm.Formatting;

internal sealed class QcmFormatter() : FreeFormFormatter(new QcmLexicon())
{
    private static readonly TrustPublicKey AnyKey = TrustPrivateKey.Generate(TrustKeyAlgorithm.Ed25519).PublicKey;

    protected override IEnumerable<string> Parse(SourceText source, Token[] code)
    {
        // Which words are keys is known only when the program is imported, so here any word may be one.
        var aliases = code.Select(token => token.Text)
            .Distinct()
            .Where(text => QcmScanner.IsName(text))
            .ToDictionary(name => name, _ => AnyKey);
        return new QcmParser(source, new KeyNames(AnyKey, aliases))
            .ParseProgram()
            .Select(definition => definition.Name.ToString());
    }
}
