using TrustTools.KeyNote.Model;
using TrustTools.Text;

namespace TrustTools.KeyNote.Syntax;

/// <summary>The files that libkeynote's verify command takes with -e and -k.</summary>
internal static class SettingFiles
{
    /// <summary>Attribute values, as bytes.</summary>
    public static Dictionary<string, string> ReadEnvironment(SourceText file)
    {
        var scanner = Open(file);
        return scanner.AtEnd
            ? throw scanner.Expected("name = \"value\"")
            : AssertionParser.ParseAssignments(scanner, isEnvironment: true);
    }

    /// <summary>One principal: a quoted string, or a single word as Export-TrustKey writes a public key.</summary>
    public static string ReadRequester(SourceText file)
    {
        if (
            file.Text.Trim() is [not ('"' or '#'), ..] word
            && !word.Any(c => char.IsWhiteSpace(c) || PastedText.IsOdd(c))
        )
        {
            return word;
        }

        var scanner = Open(file);
        var principal = scanner.ReadString();
        return scanner.AtEnd
            ? ByteText.ToText(principal)
            : throw scanner.Expected("the end of the file", "A requester file holds one principal.");
    }

    private static KeyNoteScanner Open(SourceText file) => new(new AssertionSource(file), 0, file.Text.Length);
}
