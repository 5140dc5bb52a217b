using TrustTools.KeyNote;
using TrustTools.KeyNote.Evaluation;
using TrustTools.KeyNote.Syntax;
using TrustTools.Limits;
using TrustTools.Text;

namespace TrustTools.Tests.KeyNote;

public class LeftOutPolicyTests
{
    [Theory]
    [InlineData("Conditions: a == \"b\";\n", true)]
    [InlineData("Conditions: a ==\u00A0\"b\";\n", true)]
    [InlineData("Authorizer: \"POLICY\"\nConditions: a ==;\n", false)]
    public void WarnsOfSkippedFieldsThatHaveNoAuthorizer(string skipped, bool warns)
    {
        var text = new SourceText("Authorizer: \"POLICY\"\nLicensees: \"ann\"\n\n" + skipped);
        var set = new AssertionSet(KeyNoteSignaturePolicy.Standard);

        set.AddPolicy(AssertionParser.ParseAll(new AssertionSource(text)), skipInvalid: true, WorkBudget.Unlimited());

        Assert.Single(set.Ignored);
        Assert.Equal(warns, set.Warnings.Exists(warning => warning.Contains("have no Authorizer")));
    }
}
