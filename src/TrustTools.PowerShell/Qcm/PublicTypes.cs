using System.Runtime.CompilerServices;
using TrustTools.Qcm;

[assembly: TypeForwardedTo(typeof(QcmCertificate))]
[assembly: TypeForwardedTo(typeof(QcmProgram))]
[assembly: TypeForwardedTo(typeof(QcmPublication))]
[assembly: TypeForwardedTo(typeof(QcmResult))]
[assembly: TypeForwardedTo(typeof(QcmServer))]
[assembly: TypeForwardedTo(typeof(QcmSet))]
