namespace TrustTools.KeyNote.Model;

internal abstract class LicenseeNode
{
    /// <summary>Null at the root. Set once, when the parent is made.</summary>
    public Threshold? Parent { get; set; }
}

/// <summary>One mention of a principal. A principal mentioned twice counts twice.</summary>
internal sealed class Licensee(Expression name, int index) : LicenseeNode
{
    public Expression Name { get; } = name;

    /// <summary>Its place among all the mentions of its assertion.</summary>
    public int Index { get; } = index;
}

/// <summary>K-of, which also stands for <c>||</c> (one of) and <c>&amp;&amp;</c> (all of).</summary>
internal sealed class Threshold : LicenseeNode
{
    public Threshold(int needed, IReadOnlyList<LicenseeNode> children)
    {
        Needed = needed;
        Children = children;
        OnlyMember = needed == 1 && children is [var only] ? only : null;
        foreach (var child in children)
        {
            child.Parent = this;
        }
    }

    public int Needed { get; }

    public IReadOnlyList<LicenseeNode> Children { get; }

    /// <summary>The member that alone decides it, so that nothing need be counted.</summary>
    public LicenseeNode? OnlyMember { get; }
}

/// <summary>The Licensees field. An empty one is a threshold that nothing can meet.</summary>
internal sealed record Licensees(Threshold Root, Licensee[] Mentions);
