namespace TrustTools.Keys;

/// <summary>Detects the format of a key and reads it.</summary>
internal sealed class KeyReader
{
    public static KeyReader Default { get; } = new();

    public IReadOnlyList<LoadedKey> Read(string text) =>
        [KeyText.TryParse(KeyNoteKeyText.TryUnquote(text) ?? text.Trim()) ?? throw KeyErrors.Invalid("The text is not a key in a known format.")];
}
