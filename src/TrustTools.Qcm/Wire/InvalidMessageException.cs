namespace TrustTools.Qcm.Wire;

/// <summary>A request, answer or published file is malformed, or is not what its signer signed.</summary>
internal sealed class InvalidMessageException(string problem)
    : TrustException("InvalidQcmMessage", FailureKind.InvalidData, problem);
