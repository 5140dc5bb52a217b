namespace TrustTools.KeyNote;

/// <summary>How old a signature algorithm a credential may use, strictest first.</summary>
public enum KeyNoteSignaturePolicy
{
    /// <summary>Refuses SHA-1 and RIPEMD-160.</summary>
    Modern,

    /// <summary>Accepts them, and marks the decision.</summary>
    Standard,

    /// <summary>Also accepts MD5 and keys under 1024 bits.</summary>
    Legacy,
}
