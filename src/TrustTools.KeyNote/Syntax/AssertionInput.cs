using TrustTools.KeyNote.Model;

namespace TrustTools.KeyNote.Syntax;

/// <summary>A whole text of assertions, or one assertion that was taken from such a text.</summary>
internal readonly record struct AssertionInput(AssertionSource Source, Assertion? Only = null)
{
    public static AssertionInput Of(Assertion assertion) => new(assertion.Source, assertion);

    public IEnumerable<ParsedAssertion> Parse() =>
        Only is null ? AssertionParser.ParseAll(Source) : [new ParsedAssertion(Only, null)];
}
