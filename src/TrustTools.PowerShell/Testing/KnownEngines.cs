using TrustTools.Biscuit;
using TrustTools.KeyNote;
using TrustTools.Policy;
using TrustTools.Qcm;
using TrustTools.Testing;

namespace TrustTools.PowerShell;

/// <summary>The one place where the testing commands meet the languages.</summary>
internal static class KnownEngines
{
    public static readonly EngineSet Set = new(
        new BiscuitEngine(),
        new KeyNoteEngine(),
        new PolicyEngine(),
        new QcmEngine()
    );
}
