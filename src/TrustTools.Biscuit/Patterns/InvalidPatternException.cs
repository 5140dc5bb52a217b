namespace TrustTools.Biscuit.Patterns;

/// <summary>Rust's regex crate would refuse the pattern. It ends as <see cref="RustRegex.Error"/>.</summary>
internal sealed class InvalidPatternException(string message) : Exception(message);
