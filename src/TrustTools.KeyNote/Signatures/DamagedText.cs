using TrustTools.KeyNote.Model;
using TrustTools.Text;

namespace TrustTools.KeyNote.Signatures;

/// <summary>Keeps U+FFFD, which stands for any letter that a wrong encoding lost, out of what is issued.</summary>
internal static class DamagedText
{
    private const char Mark = '\uFFFD';

    private static readonly string MarkBytes = ByteText.From(Mark.ToString());

    public static string Refuse(string text, string what) =>
        !text.Contains(Mark)
            ? text
            : throw TrustException.InvalidArgument(
                $"{what} holds a damaged character (U+FFFD); read the file with the -Encoding it was saved in."
            );

    /// <summary>Comments may hold the character, and a string that means it can write it in octal.</summary>
    public static void Refuse(Assertion assertion)
    {
        if (!assertion.Span.Text.Contains(Mark))
        {
            return;
        }

        foreach (var literal in assertion.Leaves().OfType<StringLiteral>())
        {
            Refuse(literal.Span.Text, $"A string on line {literal.Span.Line}");
        }

        foreach (var (name, bytes) in assertion.Constants.Where(constant => constant.Value.Contains(MarkBytes)))
        {
            Refuse(ByteText.ToText(bytes), $"The constant {Display.Shorten(name)}");
        }
    }
}
