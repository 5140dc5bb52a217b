namespace TrustTools.Patterns;

internal enum NfaOperation
{
    /// <summary>Consumes the code point in the operand.</summary>
    Literal,

    /// <summary>Consumes a member of the set.</summary>
    Set,

    /// <summary>Tests the <see cref="Patterns.Anchor"/> in the operand; the set holds the word characters.</summary>
    Anchor,

    /// <summary>Goes on both to the next state and to the state in the operand.</summary>
    Fork,

    /// <summary>Goes on to the state in the operand only.</summary>
    Jump,
    Accept,
}

/// <summary>
/// One state of an automaton. Unless its operation says otherwise, it leads to the state stored after it.
/// </summary>
internal readonly record struct NfaState(NfaOperation Operation, int Operand = 0, CodePointSet? Set = null);
