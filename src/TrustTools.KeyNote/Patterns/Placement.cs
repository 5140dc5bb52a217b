namespace TrustTools.KeyNote.Patterns;

/// <summary>One copy of a term in the automaton, and the stretch of text it matches.</summary>
internal readonly record struct Placement(Term Term, int FirstState, int Start, int End)
{
    /// <summary>The state that follows the term's own; every path out of the term leads to it.</summary>
    public int ExitState => FirstState + Term.Size;
}
