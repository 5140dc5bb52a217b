using System.Management.Automation.Language;

namespace TrustTools.PowerShell.Scripts;

internal enum Shape
{
    /// <summary>A decision with its properties.</summary>
    Decision,

    /// <summary>A plain Boolean that tells an allow from every refusal.</summary>
    Boolean,

    /// <summary>A Boolean that is the same for an allow and for some refusal.</summary>
    PartialTest,

    /// <summary>What is left of decisions by a filter that drops the allows.</summary>
    Refusals,

    /// <summary>The text of <c>Outcome</c>.</summary>
    Outcome,

    /// <summary>The text of a policy query's <c>Answer</c>.</summary>
    Answer,

    /// <summary>Any other property that a denial has too, such as <c>Reason</c>.</summary>
    Detail,

    /// <summary>Text or an object that describes a decision.</summary>
    Description,

    /// <summary>An object with some of a decision's properties.</summary>
    Copy,

    /// <summary>A hashtable or object with a followed value among its members.</summary>
    Holder,

    /// <summary>Text that the script put together from values.</summary>
    BuiltText,
}

/// <summary>What the analyzer knows of a value that it follows through a script.</summary>
/// <param name="Origin">The command that decided, or the expression that built the text.</param>
internal sealed record Value(Ast Origin, Shape Shape)
{
    /// <summary>Whether it is a list that can have two or more items.</summary>
    public bool IsSeveral { get; init; }

    public bool MayBeMissing { get; init; }

    /// <summary>For a Boolean or a test, whether an allow makes it false.</summary>
    public bool IsNegated { get; init; }

    /// <summary>For a partial test, the refusals that it tells from an allow.</summary>
    public Refusals Caught { get; init; }

    /// <summary>For a copy, whether it has every property of the decision.</summary>
    public bool IsWhole { get; init; }

    /// <summary>The place that writes other output along with it, or null.</summary>
    public Ast? ExtraOutput { get; init; }

    /// <summary>For a holder, the member's name, if it is known.</summary>
    public string? Key { get; init; }

    /// <summary>For a holder, the member's value.</summary>
    public Value? Held { get; init; }

    public bool IsBoolean => Shape is Shape.Decision or Shape.Boolean;

    public int Nesting => Held is null ? 0 : Held.Nesting + 1;

    public Value Innermost => Held?.Innermost ?? this;

    /// <summary>One item of it, if it is a list.</summary>
    public Value Item =>
        this with
        {
            Shape = Shape == Shape.Refusals ? Shape.Decision : Shape,
            IsSeveral = false,
            MayBeMissing = false,
            ExtraOutput = null,
        };

    public Value As(Shape shape) => this with { Shape = shape, Key = null, Held = null };

    public Value HeldAs(string? key) => new(Origin, Shape.Holder) { Key = key, Held = this };
}

[Flags]
internal enum Refusals
{
    None = 0,
    Denied = 1,
    Revoked = 2,
    Invalid = 4,
    Error = 8,
    All = Denied | Revoked | Invalid | Error,
}
