using System.Management.Automation;
using TrustTools.Biscuit;
using TrustTools.Biscuit.Evaluation;
using TrustTools.Biscuit.Syntax;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsCommon.New, "BiscuitAuthorizer")]
[OutputType(typeof(BiscuitAuthorizer))]
public sealed class NewBiscuitAuthorizerCommand : DatalogCmdlet
{
    private protected override void Process()
    {
        var prepared = PreparedAuthorizer.ForManyRequests(Parse(DatalogParser.ParseAuthorizer), Cancellation);
        Warn(prepared.Vocabulary.FindMisspeltFacts());
        WriteObject(new BiscuitAuthorizer(prepared));
    }
}
