namespace TrustTools;

/// <summary>The languages that policies are written in.</summary>
public enum TrustLanguage
{
    Biscuit,
    KeyNote,
    Policy,
    Qcm,
}
