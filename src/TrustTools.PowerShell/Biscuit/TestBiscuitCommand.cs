using System.Management.Automation;
using TrustTools.Biscuit;
using TrustTools.Biscuit.Tokens;
using TrustTools.Decisions;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsDiagnostic.Test, "Biscuit")]
[OutputType(typeof(bool))]
public sealed class TestBiscuitCommand : BiscuitRequestCmdlet
{
    private OrderedWork<Decision>? _parallel;

    [Parameter]
    public object? ThrottleLimit { get; set; }

    private protected override void Prepare()
    {
        Prepare(new ParameterTable(Parameter), needsAuthorizer: true);
        var threads = WasGiven(nameof(ThrottleLimit)) ? (int)Arguments.Integer(ThrottleLimit, nameof(ThrottleLimit), 1, OrderedWork<Decision>.MaxThreads) : 1;

        // Host functions are script blocks, which run only on the pipeline's thread.
        _parallel = threads > 1 && Verifier is not null && Function is null ? new(threads, Answer, Cancellation) : null;
    }

    private protected override void Handle(object? token)
    {
        if (_parallel is null)
        {
            Answer(() => Verifier?.Authorize(() => BiscuitArguments.Chain(token)) ?? BiscuitDecision.Reach(RestoreSnapshot(), "replayed from a snapshot, with no token verified: "));
        }
        else
        {
            var read = Detach(Arguments.Unwrap(token));
            _parallel.Add(() => Verifier!.Authorize(read));
        }
    }

    private protected override void End()
    {
        base.End();
        _parallel?.Finish();
    }

    // Anything but text is read now: the script may reuse a buffer or dispose of a SecureString.
    private static Func<SignatureChain> Detach(object? token)
    {
        if (token is string text)
        {
            return () => SignatureChain.Parse(text);
        }

        try
        {
            var chain = BiscuitArguments.Chain(token);
            return () => chain;
        }
        catch (Exception error) when (error is not PipelineStoppedException)
        {
            return () => throw error;
        }
    }

    private void Answer(Func<Decision> decide) => Answer(decide, BiscuitDecisionObject.Create);
}
