using System.Management.Automation;
using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Doubts;
using TrustTools.Biscuit.Syntax;

namespace TrustTools.PowerShell;

/// <summary>A command that writes one block of a token.</summary>
public abstract class BiscuitBlockCmdlet : DatalogCmdlet
{
    private protected BiscuitBlockCmdlet() { }

    [Parameter]
    [Duration(nameof(ExpiresIn))]
    public TimeSpan? ExpiresIn { get; set; }

    [Parameter]
    [Moment(nameof(ExpiresAt))]
    public DateTimeOffset? ExpiresAt { get; set; }

    [Parameter]
    [Moment(nameof(Time))]
    public DateTimeOffset? Time { get; set; }

    [Parameter]
    public string? Context { get; set; }

    private protected override void Begin()
    {
        OneOf(nameof(ExpiresIn), nameof(ExpiresAt));
        base.Begin();
    }

    private protected DatalogBlock BuildBlock(PipedRow? row = null, DatalogBlock? authority = null)
    {
        var block = Parse(DatalogParser.ParseBlock, row) with { Context = Context };
        if (block.GivenFacts.Length > 0)
        {
            Warn(new Vocabulary(block, block: 0).FindMisspeltFacts());
        }

        var expiry = ExpiresIn is { } lifetime
            ? TimeArguments.After(Time ?? DateTimeOffset.UtcNow, lifetime)
            : ExpiresAt;
        if (expiry is null)
        {
            return block;
        }

        Warn(LateExpiry.FindWarnings(Expiry.Of([block]), expiry));

        if (Expiry.StatesTime(block) || (authority is not null && Expiry.StatesTime(authority)))
        {
            throw TrustException.InvalidArgument(
                "The token states a 'time' fact, which would satisfy its expiry check for ever. "
                    + "Give that fact another name, such as 'issued'."
            );
        }

        // The check names its own scope when the block's would let it see a time fact that a holder added earlier.
        Scope[] scopes = block.Scopes.Length > 0 ? [new Scope(ScopeKind.Authority)] : [];
        return block with { Checks = [.. block.Checks, Expiry.CheckFor(expiry.Value, scopes)] };
    }
}
