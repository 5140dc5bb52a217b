using System.Runtime.CompilerServices;
using TrustTools.Revocation;

[assembly: TypeForwardedTo(typeof(TrustRevocation))]
[assembly: TypeForwardedTo(typeof(TrustRevocationList))]
[assembly: TypeForwardedTo(typeof(TrustRevocationProof))]
[assembly: TypeForwardedTo(typeof(TrustRevocationStore))]
