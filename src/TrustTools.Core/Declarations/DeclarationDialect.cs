namespace TrustTools.Declarations;

/// <summary>What a language's declarations may say.</summary>
/// <param name="HasFacts">
/// True for facts, which a token can state, and which can repeat and have several terms. False for attributes.
/// </param>
internal sealed record DeclarationDialect(bool HasFacts, DeclaredKind[] Kinds);
