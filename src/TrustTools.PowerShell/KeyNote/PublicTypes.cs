using System.Runtime.CompilerServices;
using TrustTools.KeyNote;

[assembly: TypeForwardedTo(typeof(KeyNoteAssertion))]
[assembly: TypeForwardedTo(typeof(KeyNoteIgnoredAssertion))]
[assembly: TypeForwardedTo(typeof(KeyNoteProofStep))]
[assembly: TypeForwardedTo(typeof(KeyNoteSession))]
[assembly: TypeForwardedTo(typeof(KeyNoteSignaturePolicy))]
