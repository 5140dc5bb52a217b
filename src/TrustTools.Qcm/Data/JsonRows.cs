using System.Text.Json;
using TrustTools.Qcm.Model;
using TrustTools.Text;

namespace TrustTools.Qcm.Data;

/// <summary>The rows of a JSON array.</summary>
internal static class JsonRows
{
    public static Value[] Read(string text, bool isNegative)
    {
        using var document = JsonText.Parse(text, problem => TrustException.InvalidArgument($"it is {problem}"), maxDepth: 32);

        // ConvertTo-Json writes a list of one as its only item, but a lone object may as well be a server's error.
        return document.RootElement.ValueKind switch
        {
            JsonValueKind.Array => Rows([.. document.RootElement.EnumerateArray()]),
            JsonValueKind.Object when isNegative || document.RootElement.EnumerateObject().Any(property => property.Value.ValueKind == JsonValueKind.Array) =>
                throw TrustException.InvalidArgument("it holds an object, but must be an array"),
            _ => [ToValue(document.RootElement)],
        };
    }

    // JSON gives the order of members no meaning and a tuple does, so the first object sets it for all.
    private static Value[] Rows(JsonElement[] items)
    {
        string[]? names = null;
        return [.. items.Select((item, index) =>
        {
            if (item.ValueKind != JsonValueKind.Object)
            {
                return ToValue(item);
            }

            names ??= [.. item.EnumerateObject().Select(member => member.Name).Distinct()];
            var members = item.EnumerateObject().DistinctBy(member => member.Name).ToDictionary(member => member.Name, member => member.Value);
            return item.EnumerateObject().Count() == names.Length && Array.TrueForAll(names, members.ContainsKey)
                ? OutsideText.ToRow(Array.ConvertAll(names, name => ToValue(members[name])))
                : throw TrustException.InvalidArgument($"item {index + 1} must have the members of the first object, once each: {Display.Printable(Display.Shorten(Display.List(names)))}");
        })];
    }

    private static Value ToValue(JsonElement element) => element.ValueKind switch
    {
        JsonValueKind.String => OutsideText.ToValue(element.GetString()!),
        JsonValueKind.Number when element.TryGetInt64(out var number) => new Constant(number),
        JsonValueKind.True or JsonValueKind.False => new Constant(element.GetBoolean()),
        JsonValueKind.Array => OutsideText.ToRow([.. element.EnumerateArray().Select(ToValue)]),
        JsonValueKind.Object => OutsideText.ToRow([.. element.EnumerateObject().Select(property => ToValue(property.Value))]),
        _ => throw TrustException.InvalidArgument($"{Display.Shorten(element.GetRawText(), 40)} is not a string, whole number or Boolean"),
    };
}
