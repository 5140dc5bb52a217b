namespace TrustTools.Text;

/// <summary>Tells which names a person would take for one.</summary>
internal static class NameFolding
{
    /// <summary>Equal for names that differ only in case, spacing, invisible characters or Unicode form.</summary>
    public static string Fold(string name)
    {
        var words = PastedText.Likeness(name).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return string.Join(' ', words).ToUpperInvariant();
    }

    public static bool IsBlank(string? name) => name is null || PastedText.Likeness(name).Length == 0;
}
