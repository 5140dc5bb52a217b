using TrustTools.IO;
using TrustTools.Qcm.Model;

namespace TrustTools.Qcm.Data;

/// <summary>A CSV file or a JSON array, read again whenever it changes.</summary>
/// <param name="hasHeader">Whether a CSV file starts with a header; null when that must be evident from the file.</param>
internal sealed class FileSource(string path, bool? hasHeader = null) : IDataSource
{
    // File times are coarse, so a file this fresh may change again without its time doing so.
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(3);

    private Tuple<(DateTime, long, bool), SetValue>? _last;

    public static bool Handles(string path) => Path.GetExtension(path).ToUpperInvariant() is ".CSV" or ".JSON";

    public SetValue Read(bool isNegative)
    {
        var file = new FileInfo(path);
        var target = file.Exists ? file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? file : file;
        var stamp = (target.LastWriteTimeUtc, target.Exists ? target.Length : -1, isNegative);
        if (_last is { } last && last.Item1 == stamp)
        {
            return last.Item2;
        }

        var isSettled = DateTime.UtcNow - stamp.LastWriteTimeUtc > Settling;
        var set = Parse(InputFile.ReadSource(path).Text, isNegative);
        _last = isSettled ? Tuple.Create(stamp, set) : null;
        return set;
    }

    private SetValue Parse(string text, bool isNegative)
    {
        try
        {
            // An empty file is what a failed export leaves, and must not read as "nothing is revoked".
            return string.IsNullOrWhiteSpace(text) ? throw TrustException.InvalidArgument("it is empty; an empty set is a header line alone, or []")
                : path.EndsWith(".json", StringComparison.OrdinalIgnoreCase) ? OutsideText.ToSet(JsonRows.Read(text, isNegative), isNegative)
                : OutsideText.ToSet(CsvRows.Read(text, hasHeader, isNegative).Select(row => isNegative ? row : OutsideText.AsNumbers(row)), isNegative);
        }
        catch (Exception error) when (error is TrustException or InvalidOperationException)
        {
            throw new TrustException("InvalidData", FailureKind.InvalidData, $"'{path}' is not usable: {error.Message}");
        }
    }
}
