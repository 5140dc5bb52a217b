using System.Runtime.CompilerServices;
using TrustTools;

[assembly: TypeForwardedTo(typeof(TrustKeyAlgorithm))]
[assembly: TypeForwardedTo(typeof(TrustPrivateKey))]
[assembly: TypeForwardedTo(typeof(TrustPublicKey))]
