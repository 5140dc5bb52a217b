using System.Runtime.CompilerServices;
using TrustTools;

[assembly: TypeForwardedTo(typeof(TrustFinding))]
[assembly: TypeForwardedTo(typeof(TrustFindingSeverity))]
