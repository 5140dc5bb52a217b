using TrustTools.Text;

namespace TrustTools.Keys;

/// <summary>Detects the format of keys and reads them. It returns at least one, and only keys that passed every check.</summary>
/// <param name="password">Opens protected keys.</param>
/// <param name="bare">What bare hex and raw bytes are, since they do not say.</param>
internal sealed class KeyReader(string? password = null, (TrustKeyAlgorithm Algorithm, bool IsPrivate)? bare = null)
{
    public const int MaxBytes = 1024 * 1024;
    public const int MaxKeys = 1000;

    public static KeyReader Default { get; } = new();

    public IReadOnlyList<LoadedKey> Read(string text) => Checked(text.Length, () => ReadText(text));

    public IReadOnlyList<LoadedKey> Read(byte[] content) => Checked(content.Length, () =>
    {
        if (content.Length is 32 or 33 or 65 && !content.All(b => b is (>= 0x20 and < 0x7f) or 9 or 10 or 13))
        {
            return [ReadBare(content)];
        }

        return TextDecoder.TryDecode(content) is { } text ? ReadText(text)
            : content is [0x30, ..] ? DerKeys.Read(content, password)
            : ReadText(TextDecoder.Decode(content, "The key is not DER, and"));
    });

    private static List<LoadedKey> Checked(int length, Func<IEnumerable<LoadedKey>> read)
    {
        if (length > MaxBytes)
        {
            throw new TrustException("LimitExceeded", FailureKind.Limit, $"The key data is larger than the limit of {Display.Count(MaxBytes, "byte")}.");
        }

        try
        {
            return read().Take(MaxKeys + 1).ToList() switch
            {
                [] => throw KeyErrors.Invalid("There is no key in it."),
                { Count: > MaxKeys } => throw new TrustException("LimitExceeded", FailureKind.Limit, $"There are more than the limit of {Display.Count(MaxKeys, "key")}."),
                var keys => keys.Find(key => !key.Public.Material.IsValid()) is { } bad
                    ? throw KeyErrors.Invalid($"The {bad.Public.Algorithm} public key is not a valid element of its group.")
                    : keys,
            };
        }
        catch (Exception error) when (KeyErrors.IsMalformedInput(error))
        {
            throw KeyErrors.Invalid("The key is damaged.");
        }
    }

    private IEnumerable<LoadedKey> ReadText(string content)
    {
        // Pasted text often has odd spaces, and no key format gives them a meaning.
        var text = content.Replace("\uFEFF", "").Replace('\u00A0', ' ').ReplaceLineEndings("\n");
        if (text.TrimStart() is ['{' or '[', ..])
        {
            return text.TrimStart()[0] == '{' ? JsonWebKeys.Read(text) : WebKeySet.Read(text).Select(key => new LoadedKey(key));
        }

        if (KeyNoteKeyText.TryUnquote(text) is { } quoted)
        {
            return [ReadLine(quoted.Trim())];
        }

        return text.Contains("-----BEGIN ", StringComparison.Ordinal) ? PemKeys.Read(text, password) : ReadLines(text.Split('\n', StringSplitOptions.TrimEntries));
    }

    private IEnumerable<LoadedKey> ReadLines(string[] lines) =>
        lines.Select((line, index) => (Text: line, Number: index + 1)).Where(line => line.Text is not ("" or ['#', ..])).Select(line =>
        {
            try
            {
                return ReadLine(line.Text);
            }
            catch (TrustException error) when (line.Number > 1)
            {
                throw new TrustException(error.ErrorId, error.Kind, $"Line {line.Number}: {error.Message}");
            }
        });

    private LoadedKey ReadLine(string line) =>
        KeyText.TryParse(line)
        ?? OpenSshKeys.TryReadPublic(line)
        ?? (HexText.TryDecode(line) is { Length: > 0 } bytes
            ? ReadBare(bytes)
            : throw KeyErrors.Invalid("This is not a key in Biscuit, KeyNote, PEM, DER, OpenSSH or JWK format. To read a file, use Import-TrustKey -Path."));

    private LoadedKey ReadBare(byte[] bytes) => bare is var (algorithm, isPrivate)
        ? LoadedKey.FromBytes(algorithm, bytes, isPrivate)
        : throw new TrustException("AmbiguousKey", FailureKind.InvalidData,
            "Bare hex or raw bytes do not say what key they are; use Import-TrustKey with -Algorithm and either -Public or -Private.");
}
