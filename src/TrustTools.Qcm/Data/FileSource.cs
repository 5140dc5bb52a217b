using System.Text.Json;
using Microsoft.VisualBasic.FileIO;
using TrustTools.IO;
using TrustTools.Qcm.Model;

namespace TrustTools.Qcm.Data;

/// <summary>A CSV file with a header, or a JSON array, read again whenever it changes.</summary>
internal sealed class FileSource(string path) : IDataSource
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
                : path.EndsWith(".json", StringComparison.OrdinalIgnoreCase) ? OutsideText.ToSet(ParseJson(text, isNegative), isNegative)
                : OutsideText.ToSet(isNegative ? ParseCsv(text) : ParseCsv(text).Select(OutsideText.AsNumbers), isNegative);
        }
        catch (Exception error) when (error is JsonException or MalformedLineException or TrustException or InvalidOperationException)
        {
            throw new TrustException("InvalidData", FailureKind.InvalidData, $"'{path}' is not usable: {error.Message}");
        }
    }

    private static Value[] ParseJson(string text, bool isNegative)
    {
        using var document = JsonDocument.Parse(text, new JsonDocumentOptions { MaxDepth = 32 });

        // ConvertTo-Json writes a list of one as its only item, but a lone object may as well be a server's error.
        return document.RootElement.ValueKind switch
        {
            JsonValueKind.Array => [.. document.RootElement.EnumerateArray().Select(FromJson)],
            JsonValueKind.Object when isNegative || document.RootElement.EnumerateObject().Any(property => property.Value.ValueKind == JsonValueKind.Array) =>
                throw TrustException.InvalidArgument("it holds an object, but must be an array"),
            _ => [FromJson(document.RootElement)],
        };
    }

    private static Value FromJson(JsonElement element) => element.ValueKind switch
    {
        JsonValueKind.String => OutsideText.ToValue(element.GetString()!),
        JsonValueKind.Number when element.TryGetInt64(out var number) => new Constant(number),
        JsonValueKind.True or JsonValueKind.False => new Constant(element.GetBoolean()),
        JsonValueKind.Array => OutsideText.ToRow([.. element.EnumerateArray().Select(FromJson)]),
        JsonValueKind.Object => OutsideText.ToRow([.. element.EnumerateObject().Select(property => FromJson(property.Value))]),
        _ => throw TrustException.InvalidArgument($"{element.GetRawText()} is not a string, whole number or Boolean"),
    };

    private static IEnumerable<Value> ParseCsv(string text)
    {
        // Export-Csv and Excel may put a line about types or the separator first.
        var body = text.TrimStart();
        body = body.StartsWith("#TYPE", StringComparison.Ordinal) || body.StartsWith("sep=", StringComparison.Ordinal) ? body[(body.AsSpan().IndexOfAny('\r', '\n') + 1)..].TrimStart() : body;
        var header = body.Split(['\r', '\n'], 2)[0];
        using var parser = new TextFieldParser(new StringReader(body)) { Delimiters = [Array.Find([",", ";", "\t"], header.Contains) ?? ","] };
        var columns = parser.ReadFields() ?? [];
        if (Array.Exists(columns, name => name.StartsWith('<') || OutsideText.AsNumbers(OutsideText.ToValue(name)) is not Constant { Content: string }))
        {
            throw TrustException.InvalidArgument("its first line holds data or markup, but must be a header");
        }

        while (parser.ReadFields() is { } cells)
        {
            if (Array.Exists(cells, cell => cell.Length > 0))
            {
                yield return cells.Length == columns.Length
                    ? OutsideText.ToRow(Array.ConvertAll(cells, Value (cell) => OutsideText.ToValue(cell)))
                    : throw TrustException.InvalidArgument($"the row that starts with '{Text.Display.Shorten(cells[0], 40)}' has {cells.Length} values, but the header has {columns.Length}");
            }
        }
    }
}
