using System.Text.RegularExpressions;

namespace TrustTools.PowerShell.Scripts;

/// <summary>What the properties of a decision are worth to a guard.</summary>
internal static partial class Properties
{
    /// <summary>The property's value, or null when the rules have no interest in it.</summary>
    public static Value? Read(Value owner, string? name)
    {
        if (owner.Shape == Shape.Holder && name.Is(owner.Key!))
        {
            return owner.Held! with { IsSeveral = owner.IsSeveral || owner.Held.IsSeveral };
        }

        if (name is null || owner.Shape is not (Shape.Decision or Shape.Copy))
        {
            return null;
        }

        // Other output has no such property, so it drops out.
        var value = owner with { ExtraOutput = null };
        return name.ToUpperInvariant() switch
        {
            "ALLOWED" => value.As(Shape.Boolean),
            "OUTCOME" => value.As(Shape.Outcome),
            "ANSWER" => value.As(Shape.Answer),
            "REASON" or "COMPLIANCEVALUE" => value.As(Shape.Detail),
            "COUNT" or "LENGTH" when !value.IsSeveral && !value.MayBeMissing => value.As(Shape.Detail),
            _ when SoundsLikeRefusal().IsMatch(name) => value.Item.As(Shape.PartialTest) with { IsNegated = true },
            _ => null,
        };
    }

    // A junk token has no failed checks, and a property that does not exist is $null for every decision.
    [GeneratedRegex(
        @"\A(FailedChecks|(Is|Has)?(Denied|Revoked|Invalid|Errors?|Failed|Refused|Rejected))\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex SoundsLikeRefusal();
}
