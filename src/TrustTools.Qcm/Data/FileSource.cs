using TrustTools.IO;
using TrustTools.Qcm.Model;

namespace TrustTools.Qcm.Data;

/// <summary>A CSV file or a JSON array, read again whenever it changes.</summary>
/// <param name="hasHeader">
/// Whether a CSV file starts with a header; null when that must be evident from the file.
/// </param>
/// <param name="isExact">Whether an entry of a negative set stands for itself alone.</param>
internal sealed class FileSource(string path, bool? hasHeader = null, bool isExact = false) : IDataSource
{
    // File times are coarse, so a file this fresh may change again without its time doing so.
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(3);

    private Reading? _last;

    public static bool Handles(string path) => Path.GetExtension(path).ToUpperInvariant() is ".CSV" or ".JSON";

    public SetValue Read(bool isNegative)
    {
        var stamp = ReadStamp();
        if (_last is { } last && last.Stamp == stamp && last.IsNegative == isNegative)
        {
            return last.Set;
        }

        var isSettled = DateTime.UtcNow - stamp.WrittenAt > Settling;
        var set = Parse(InputFile.ReadSource(path).Text, isNegative);
        _last = isSettled ? new Reading(stamp, isNegative, set) : null;
        return set;
    }

    private Stamp ReadStamp()
    {
        var file = new FileInfo(path);
        var target = file.Exists ? file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? file : file;
        return new Stamp(target.FullName, target.LastWriteTimeUtc, target.Exists ? target.Length : null);
    }

    private SetValue Parse(string text, bool isNegative)
    {
        try
        {
            // An empty file is what a failed export leaves, and must not read as "nothing is revoked".
            if (string.IsNullOrWhiteSpace(text))
            {
                throw TrustException.InvalidArgument("it is empty; an empty set is a header line alone, or []");
            }

            var isJson = path.EndsWith(".json", StringComparison.OrdinalIgnoreCase);
            var rows = isJson ? JsonRows.Read(text, isNegative) : CsvRows.Read(text, hasHeader, isNegative);
            return rows.ToSet(isNegative, isExact);
        }
        catch (Exception error) when (error is TrustException or InvalidOperationException)
        {
            throw new TrustException(
                "InvalidData",
                FailureKind.InvalidData,
                $"'{path}' is not usable: {error.Message}"
            );
        }
    }

    /// <param name="Target">
    /// Where a link leads, since it can be turned to another file of the same age and size.
    /// </param>
    private readonly record struct Stamp(string Target, DateTime WrittenAt, long? Length);

    private sealed record Reading(Stamp Stamp, bool IsNegative, SetValue Set);
}
