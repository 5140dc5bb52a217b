namespace TrustTools.Biscuit.Analysis.Types;

/// <summary>A part of an expression that cannot do what it was written for.</summary>
/// <param name="Claim">What is certain of it, as the start of a sentence.</param>
internal sealed record ExpressionFault(Operand Part, string Claim, Mismatch Mismatch);
