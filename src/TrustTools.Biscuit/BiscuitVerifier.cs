using TrustTools.Biscuit.Evaluation;
using TrustTools.Biscuit.Tokens;
using TrustTools.Decisions;
using TrustTools.Revocation;

namespace TrustTools.Biscuit;

/// <summary>Verifies tokens against root keys and evaluates them.</summary>
internal sealed record BiscuitVerifier(RootKeys RootKeys, RequestContext Context, IRevocationSource? Revocation = null)
{
    /// <summary>Whatever is wrong with the token, reading it included, is the requester's fault and becomes a false decision. A wrong store is the caller's.</summary>
    public Decision Authorize(Func<SignatureChain> readToken)
    {
        World world;
        try
        {
            world = Load(readToken());
        }
        catch (TrustException error) when (!error.ErrorId.StartsWith("Store", StringComparison.Ordinal))
        {
            return new Decision(error is RevocationUnknownException ? Outcome.Error : error.ErrorId == "Revoked" ? Outcome.Revoked : Outcome.Invalid, error.Summary);
        }

        return BiscuitDecision.Reach(world);
    }

    /// <summary>Verifies the signatures, and only then reads the Datalog.</summary>
    public World Load(SignatureChain chain)
    {
        var now = Context.Now;
        var root = RootKeys.Verify(chain, now);
        if (Revocation is not null)
        {
            BiscuitRevocation.Check(chain, root, Revocation, now);
        }

        return Context.CreateWorld(new BiscuitToken(chain, verified: true).Datalog, now);
    }
}
