namespace TrustTools.Biscuit.Patterns;

/// <summary>The inline flags of a pattern.</summary>
[Flags]
internal enum PatternOptions
{
    None = 0,
    IgnoreCase = 1,
    MultiLine = 2,
    DotMatchesNewline = 4,
    Verbose = 8,
    Unicode = 16,

    /// <summary>Changes which text a match covers, never whether there is one.</summary>
    SwapGreed = 32,
    Crlf = 64,
}
