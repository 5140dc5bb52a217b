using System.Management.Automation;
using TrustTools.Decisions;
using TrustTools.Text;

namespace TrustTools.PowerShell;

/// <summary>A command that throws unless it gets decisions and all are as expected. Its parameters are untyped, as a guard's are, since a binding error would let the script run on.</summary>
public abstract class AssertionCmdlet : TrustCmdlet
{
    private Outcome[] _expected = [];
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
        _expected = WasGiven(nameof(UnknownArgument))
            ? throw TrustException.InvalidArgument(
                $"{MyInvocation.MyCommand.Name} was given a value or a parameter that it does not know."
            )
            : ReadExpected();
    }

    private protected sealed override void Process()
    {
        foreach (var item in Arguments.Items(Decision))
        {
            _count++;
            Check(
                DecisionSummary.From(item) ?? throw Failure($"got {Arguments.Describe(item)}, which is not a decision")
            );
        }
    }

    private protected sealed override void End()
    {
        if (_count == 0)
        {
            throw Failure("got no decision");
        }
    }

    private void Check(DecisionSummary decision)
    {
        var reason = WasGiven(nameof(Reason)) ? Arguments.Text(Reason, nameof(Reason)) : null;
        if (!_expected.Contains(decision.Outcome) || (reason is not null && !Fits(decision.Reason, reason)))
        {
            var which = _count > 1 ? $" for decision {_count}" : "";
            throw Failure(
                string.Join("\n  at ", decision.Locations.Prepend($"got {decision.Outcome}{which}: {decision.Reason}")),
                reason
            );
        }
    }

    // Reasons are full of brackets and backticks, so a star is the only special character.
    private static bool Fits(string reason, string pattern)
    {
        var at = 0;
        foreach (var piece in pattern.Split('*', StringSplitOptions.RemoveEmptyEntries))
        {
            at =
                at >= 0 && reason.IndexOf(piece, at, StringComparison.OrdinalIgnoreCase) is >= 0 and var found
                    ? found + piece.Length
                    : -1;
        }

        return pattern.Trim('*', ' ').Length > 0
            ? at >= 0
            : throw TrustException.InvalidArgument("-Reason has no text, so every reason would satisfy it.");
    }

    private RuntimeException Failure(string actual, string? reason = null) =>
        ErrorRecords.Fatal(
            "AssertionFailed",
            $"Expected {Display.List(_expected.Select(outcome => outcome.ToString()), "or")}"
                + (reason is null ? "" : $" with a reason that has '{reason}'")
                + (Because?.ToString() is { Length: > 0 } because ? $", because {because}" : "")
                + $", but {actual}"
        );
}
