using System.Runtime.CompilerServices;
using TrustTools.Policy;

[assembly: TypeForwardedTo(typeof(PolicyAccess))]
[assembly: TypeForwardedTo(typeof(PolicyAccessChange))]
[assembly: TypeForwardedTo(typeof(PolicyModel))]
[assembly: TypeForwardedTo(typeof(PolicyProof))]
[assembly: TypeForwardedTo(typeof(PolicySearchResult))]
[assembly: TypeForwardedTo(typeof(PolicyStep))]
