namespace TrustTools.PowerShell;

/// <summary>The sources of one request's attributes. An earlier one overrides a later one.</summary>
internal sealed class AttributeLayers(AttributeValues[] layers)
{
    public string? Find(string name)
    {
        foreach (var layer in layers)
        {
            if (layer.Find(name) is { } bytes)
            {
                return bytes;
            }
        }

        return null;
    }

    public bool IsNumber(string name) => Array.Find(layers, layer => layer.Has(name))?.IsNumber(name) == true;

    /// <summary>The given name that would answer for this one if letter case and spacing did not count.</summary>
    public string? OtherSpelling(string name)
    {
        foreach (var layer in layers)
        {
            if (layer.Has(name))
            {
                return null;
            }

            if (layer.FindAlike(name) is { } given)
            {
                return given;
            }
        }

        return null;
    }

    public Dictionary<string, string> WithText() =>
        layers.SelectMany(layer => layer.WithText).DistinctBy(entry => entry.Key).ToDictionary();
}
