using System.Text.RegularExpressions;

namespace TrustTools.Text;

/// <summary>Keeps a key or token that was passed in the wrong place out of the message that complains about it.</summary>
internal static partial class Secrets
{
    /// <summary>The text, at its original length, with anything shaped like a private key or a token starred out.</summary>
    public static string Mask(string text) => SecretShape().Replace(text, match => new string('*', match.Length));

    [GeneratedRegex(@"(?<=-private/)[0-9a-fA-F]+|(?<=private-[a-z0-9]{3,9}-(?:hex|base64):)[^\s""]+|[A-Za-z0-9_+-]{120,}=*")]
    private static partial Regex SecretShape();
}
