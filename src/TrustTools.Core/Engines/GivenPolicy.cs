using TrustTools.Text;

namespace TrustTools.Engines;

/// <summary>A policy in the form in which the caller gave it.</summary>
/// <param name="Value">Its text, or an object that was loaded earlier. Null when it is in files.</param>
/// <param name="Paths">Its files, or null.</param>
/// <param name="ReadSources">Reads its files or its text, for an engine that loads it.</param>
internal sealed record GivenPolicy(object? Value, string[]? Paths, Func<SourceText[]> ReadSources)
{
    /// <summary>Whether it is the text that a loaded policy left when it was sent to another process.</summary>
    public bool IsCopy { get; init; }
}
