using System.Management.Automation;
using TrustTools.Decisions;
using TrustTools.Testing.Assertions;

namespace TrustTools.PowerShell;

/// <summary>
/// A command that throws unless it gets decisions and all are as expected. Its parameters are untyped, as a guard's
/// are, since a binding error would let the script run on.
/// </summary>
public abstract class AssertionCmdlet : TrustCmdlet
{
    private Expectation _expected = null!;
    private int _count;

    private protected AssertionCmdlet() { }

    [Parameter(Position = 0, ValueFromPipeline = true)]
    public object? Decision { get; set; }

    [Parameter]
    public object? Reason { get; set; }

    [Parameter]
    public object? Because { get; set; }

    [Parameter(ValueFromRemainingArguments = true, DontShow = true)]
    public object?[]? UnknownArgument { get; set; }

    private protected override bool IsGate => true;

    private protected abstract Outcome[] ReadExpected();

    private protected sealed override void Begin()
    {
        RefuseUnknownArguments();
        _expected = new Expectation(ReadExpected(), Because?.ToString());
    }

    private protected sealed override void Process()
    {
        foreach (var item in Arguments.Items(Decision))
        {
            _count++;
            var decision = DecisionSummary.From(item)
                ?? throw Failure(_expected.DescribeFailure($"got {Arguments.Describe(item)}, which is not a decision"));
            var reason = WasGiven(nameof(Reason)) ? Arguments.Text(Reason, nameof(Reason)) : null;
            var expected = _expected with { ReasonPattern = reason };
            if (expected.FindFailure(decision, _count) is { } failure)
            {
                throw Failure(failure);
            }
        }
    }

    private protected sealed override void End()
    {
        if (_count == 0)
        {
            throw Failure(_expected.DescribeFailure("got no decision"));
        }
    }

    private static RuntimeException Failure(string message) => ErrorRecords.Fatal("AssertionFailed", message);
}
