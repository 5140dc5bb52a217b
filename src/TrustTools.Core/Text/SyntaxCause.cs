namespace TrustTools.Text;

/// <summary>What kind of mistake a syntax error reports, for code that treats some kinds apart.</summary>
internal enum SyntaxCause
{
    Malformed,

    /// <summary>A positive set stands where a negative one is needed, or the reverse.</summary>
    Polarity,

    /// <summary>A definition depends on itself.</summary>
    Cycle,
}
