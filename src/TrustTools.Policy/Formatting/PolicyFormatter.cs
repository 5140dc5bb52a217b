using TrustTools.Formatting;
using TrustTools.Policy.Model;
using TrustTools.Policy.Syntax;
using TrustTools.Text;

namespace TrustTools.Policy.Formatting;

internal sealed class PolicyFormatter() : FreeFormFormatter(new PolicyLexicon())
{
    protected override IEnumerable<string> Parse(SourceText source, Token[] code)
    {
        var entities = new EntityTable();
        var initial = new List<Stated>();
        new PolicyParser(source, entities).ParsePolicy(initial, [], []);
        return initial.Select(fact => fact.Literal.Spell(entities));
    }
}
