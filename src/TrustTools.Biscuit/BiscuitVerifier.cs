using TrustTools.Biscuit.Evaluation;
using TrustTools.Biscuit.Tokens;
using TrustTools.Decisions;

namespace TrustTools.Biscuit;

/// <summary>Verifies tokens against root keys and evaluates them.</summary>
internal sealed record BiscuitVerifier(RootKeys RootKeys, RequestContext Context)
{
    /// <summary>Whatever is wrong with the token, reading it included, is the requester's fault and becomes a false decision.</summary>
    public Decision Authorize(Func<SignatureChain> readToken)
    {
        World world;
        try
        {
            world = Load(readToken());
        }
        catch (TrustException error)
        {
            return new Decision(Outcome.Invalid, error.Summary);
        }

        return BiscuitDecision.Reach(world);
    }

    /// <summary>Verifies the signatures, and only then reads the Datalog.</summary>
    public World Load(SignatureChain chain)
    {
        var now = Context.Now;
        RootKeys.Verify(chain, now);
        return Context.CreateWorld(new BiscuitToken(chain, verified: true).Datalog, now);
    }
}
