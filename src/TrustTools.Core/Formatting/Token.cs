namespace TrustTools.Formatting;

/// <summary>What a token does, as far as the space around it is concerned.</summary>
internal enum TokenRole
{
    Operand,

    /// <summary>An operator or keyword, with a space on each side.</summary>
    Infix,
    Prefix,

    /// <summary>An operator that touches both of its neighbours.</summary>
    Joiner,
    Open,
    Close,
    Separator,
    Comment,
}

/// <param name="LineBreaks">How many line ends the author put before it.</param>
internal readonly record struct Token(string Text, TokenRole Role, int LineBreaks, bool StartsStatement)
{
    public bool EndsOperand => Role is TokenRole.Operand or TokenRole.Close;
}
