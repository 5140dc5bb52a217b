using System.Text.Json;
using TrustTools.Qcm.Model;
using TrustTools.Text;

namespace TrustTools.Qcm.Data;

/// <summary>The rows of a JSON array.</summary>
internal static class JsonRows
{
    private const int QuotedValueLength = 40;
    private const int MaxDepth = 32;

    public static DataRows Read(string text, bool isNegative)
    {
        using var document = JsonText.Parse(
            text,
            problem => TrustException.InvalidArgument($"it is {problem}"),
            MaxDepth
        );
        var root = document.RootElement;
        if (root.ValueKind == JsonValueKind.Array)
        {
            return new DataRows(Rows(root, isNegative));
        }

        // ConvertTo-Json writes a list of one as its only item, but a lone item may as well be a server's error.
        var isObject = root.ValueKind == JsonValueKind.Object;
        if (
            isNegative
            || (isObject && root.EnumerateObject().Any(member => member.Value.ValueKind == JsonValueKind.Array))
        )
        {
            throw TrustException.InvalidArgument(
                $"it holds {(isObject ? "an object" : "a single value")}, but must be an array; "
                    + "ConvertTo-Json -AsArray always writes one"
            );
        }

        return new DataRows([ToValue(root)]);
    }

    // JSON gives the order of members no meaning and a tuple does, so the first object sets it for all.
    private static List<Value> Rows(JsonElement array, bool isNegative)
    {
        List<Value> rows = [];
        string[]? names = null;
        foreach (var item in array.EnumerateArray())
        {
            if (item.ValueKind != JsonValueKind.Object)
            {
                rows.Add(ToValue(item));
                continue;
            }

            names ??= [.. item.EnumerateObject().Select(member => member.Name).Distinct()];
            rows.Add(ToRow(item, names, rows.Count + 1));
        }

        if (isNegative && names is not null)
        {
            NotTheList.RefuseColumns(names);
        }

        return rows;
    }

    private static Value ToRow(JsonElement item, string[] names, int number)
    {
        var members = item.EnumerateObject()
            .DistinctBy(member => member.Name)
            .ToDictionary(member => member.Name, member => member.Value);
        if (item.EnumerateObject().Count() != names.Length || !Array.TrueForAll(names, members.ContainsKey))
        {
            throw TrustException.InvalidArgument(
                $"item {number} must have the members of the first object, once each: "
                    + $"{Display.Printable(Display.Shorten(Display.List(names)))}"
            );
        }

        return OutsideText.ToRow(Array.ConvertAll(names, name => ToValue(members[name])));
    }

    private static Value ToValue(JsonElement element) =>
        element.ValueKind switch
        {
            JsonValueKind.String => OutsideText.ToValue(element.GetString()!),
            JsonValueKind.Number when element.TryGetInt64(out var number) => new Constant(number),
            JsonValueKind.True or JsonValueKind.False => new Constant(element.GetBoolean()),
            JsonValueKind.Array => OutsideText.ToRow([.. element.EnumerateArray().Select(ToValue)]),
            JsonValueKind.Object => OutsideText.ToRow([
                .. element.EnumerateObject().Select(property => ToValue(property.Value)),
            ]),
            _ => throw TrustException.InvalidArgument(
                $"{Display.Shorten(element.GetRawText(), QuotedValueLength)} is not a string, whole number or Boolean"
            ),
        };
}
