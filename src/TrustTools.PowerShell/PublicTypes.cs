using System.Runtime.CompilerServices;
using TrustTools;

// PowerShell resolves a type name only in the default load context, where this assembly is and the engines are not.
// A forwarder for each public type lets scripts write [TrustTools.TrustException].
[assembly: TypeForwardedTo(typeof(TrustException))]
[assembly: TypeForwardedTo(typeof(TrustLanguage))]
[assembly: TypeForwardedTo(typeof(TrustSyntaxException))]
