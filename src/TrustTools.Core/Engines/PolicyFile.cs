using System.Text;
using TrustTools.IO;
using TrustTools.Text;

namespace TrustTools.Engines;

/// <summary>A file that is read before its language is known.</summary>
/// <param name="Encoding">
/// Latin-1 when it is not Unicode. KeyNote allows that, because its signatures cover bytes.
/// </param>
internal sealed record PolicyFile(SourceText Text, Encoding Encoding)
{
    public static PolicyFile Read(string path)
    {
        var bytes = InputFile.ReadBytes(path, SourceText.MaxLength);
        var unicode = TextDecoder.TryDecode(bytes);
        var text = unicode ?? Encoding.Latin1.GetString(bytes);

        // A lone CR ends lines only in a file that has no LF.
        var lines = text.Contains('\n') ? text : text.Replace('\r', '\n');
        return new PolicyFile(new SourceText(lines, path), unicode is null ? Encoding.Latin1 : Encoding.UTF8);
    }

    /// <summary>The text, or the error that names the line at which the file stops being Unicode.</summary>
    public SourceText RequireUnicode() => Encoding == Encoding.Latin1 ? InputFile.ReadSource(Text.Path!) : Text;
}
