using TrustTools.Qcm.Model;

namespace TrustTools.Qcm.Data;

/// <summary>Live data behind a name. It is read once for each query, possibly from several threads.</summary>
internal interface IDataSource
{
    /// <summary>
    /// Throws a <see cref="TrustException"/> when the data cannot be had, which is not the same as empty.
    /// </summary>
    SetValue Read(bool isNegative);
}
