namespace TrustTools;

/// <summary>How sure the analyzer is that a finding is a mistake, least first.</summary>
public enum TrustFindingSeverity
{
    Information = -1,
    Warning = 0,
    Error = 1,
}
