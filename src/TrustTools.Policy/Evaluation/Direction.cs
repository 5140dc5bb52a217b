namespace TrustTools.Policy.Evaluation;

/// <summary>The ways in which facts are listed under an entity.</summary>
internal enum Direction
{
    /// <summary>Its memberships.</summary>
    Up,

    /// <summary>Its members.</summary>
    Down,

    /// <summary>Its grants and denials, as a subject.</summary>
    Held,
}
