namespace TrustTools.Limits;

/// <summary>Work was abandoned at a named limit. That is never a denial: nothing is known about the answer.</summary>
internal sealed class LimitExceededException(string limit, string allowance)
    : TrustException("LimitExceeded", FailureKind.Limit, $"evaluation stopped at the {limit} limit of {allowance}")
{
    public string Limit { get; } = limit;
}
