using System.Management.Automation;
using TrustTools.Limits;
using TrustTools.Policy;
using TrustTools.Policy.Access;
using TrustTools.Policy.Evaluation;
using TrustTools.Policy.Model;

namespace TrustTools.PowerShell;

/// <summary>A command that lists effective rights.</summary>
public abstract class PolicyAccessCmdlet : PolicyCmdlet
{
    private protected PolicyAccessCmdlet() { }

    // Null is refused: a filter that was never set must not select everyone's rights.
    [Parameter]
    [ValidateNotNullOrEmpty]
    [SupportsWildcards]
    [ArgumentCompleter(typeof(PolicyNameCompleter))]
    public string[] Subject { get; set; } = ["*"];

    [Parameter]
    [ValidateNotNullOrEmpty]
    [SupportsWildcards]
    [ArgumentCompleter(typeof(PolicyNameCompleter))]
    public string[] Right { get; set; } = ["*"];

    [Parameter]
    [ValidateNotNullOrEmpty]
    [SupportsWildcards]
    [System.Diagnostics.CodeAnalysis.SuppressMessage(
        "Naming",
        "CA1720",
        Justification = "It is the language's own word for what a right is held on."
    )]
    [ArgumentCompleter(typeof(PolicyNameCompleter))]
    public string[] Object { get; set; } = ["*"];

    [Parameter]
    [ValidateNotNull]
    [ArgumentCompleter(typeof(PolicyNameCompleter))]
    public string[]? After { get; set; }

    [Parameter]
    public SwitchParameter IncludeGroups { get; set; }

    private protected AccessListing List(PolicyModel model, string[]? after)
    {
        var run = Run.After(model, string.Join('\n', after ?? []), Run.Budget(Cancellation));
        WarnOfUnknown(
            Enumerable.Range(model.EntityCount, run.Entities.Count - model.EntityCount).Select(run.Entities.Spell)
        );
        foreach (var step in run.Steps.Where(step => !step.Applied))
        {
            WriteWarning($"Step {step.Number}, {step.Call}, did not apply, as {step.Reason}.");
        }

        var budget = WorkBudget.Unlimited(Cancellation);
        var merged = MergedReading.Of(model, run, budget);
        return new AccessListing(run, [Filter(Subject, 0), Filter(Right, 1), Filter(Object, 2)], budget)
        {
            IsInDoubt = right => merged is not null && WarnsOfSlip(merged, new Literal(right, true), run),
        };

        // A name that exists is taken literally, so that an account called "*" or "[a-z]*" selects only itself.
        EntityFilter Filter(string[] given, int position)
        {
            var parameter = position switch
            {
                0 => nameof(Subject),
                1 => nameof(Right),
                _ => nameof(Object),
            };
            var isPattern = given.ToLookup(text =>
                WildcardPattern.ContainsWildcardCharacters(text) && !(WasGiven(parameter) && Exists(text, position))
            );
            var patterns = isPattern[true].Select(Pattern).ToArray();
            return new EntityFilter(
                [.. isPattern[false]],
                patterns.Length == 0 ? null : name => Array.Exists(patterns, pattern => pattern.IsMatch(name)),
                IncludeGroups
            );
        }

        bool Exists(string name, int position) =>
            new EntityFilter([name], null, false).Select(run.Entities, position).Count > 0;
    }

    private bool WarnsOfSlip(MergedReading merged, Literal right, Run run)
    {
        if (merged.FindSlip(right) is not { } slip)
        {
            return false;
        }

        WarnOnce(
            slip,
            $"{slip}. Rights that are not held if they are one name are left out, "
                + $"such as {right.Spell(run.Entities)}."
        );
        return true;
    }

    private static WildcardPattern Pattern(string text)
    {
        try
        {
            var pattern = WildcardPattern.Get(text, WildcardOptions.IgnoreCase | WildcardOptions.CultureInvariant);

            // A pattern is parsed at its first use, which is when a bad one throws.
            _ = pattern.IsMatch("");
            return pattern;
        }
        catch (WildcardPatternException error)
        {
            throw TrustException.InvalidArgument(error.Message);
        }
    }
}
