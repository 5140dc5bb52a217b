using System.Text.RegularExpressions;

namespace TrustTools.Text;

/// <summary>Keeps a key or token that was passed in the wrong place out of the message that complains about it.</summary>
internal static partial class Secrets
{
    /// <summary>The text, at its original length, with anything shaped like a private key, a token or a URL's password starred out.</summary>
    public static string Mask(string text) => TokenShape().Replace(MaskPrivateKeys(text), Stars);

    public static string MaskPrivateKeys(string text) => PrivateKeyShape().Replace(text, Stars);

    private static string Stars(Match match) => new('*', match.Length);

    [GeneratedRegex(@"(?<=-private/)[0-9a-fA-F]+|(?<=://[^/:@\s]{0,64}:)[^/@\s]{1,256}(?=@)|(?<=private-[a-z0-9]{3,9}-(?:hex|base64):)[^\s""]+")]
    private static partial Regex PrivateKeyShape();

    [GeneratedRegex("[A-Za-z0-9_+-]{120,}=*")]
    private static partial Regex TokenShape();
}
