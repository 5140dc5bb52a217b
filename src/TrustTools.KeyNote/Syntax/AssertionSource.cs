using System.Text;
using TrustTools.Engines;
using TrustTools.KeyNote.Declarations;
using TrustTools.KeyNote.Model;
using TrustTools.Text;

namespace TrustTools.KeyNote.Syntax;

/// <summary>
/// Text that holds assertions, and the encoding that turns it back into the bytes a signature covers.
/// </summary>
internal sealed class AssertionSource
{
    private string? _masked;
    private DeclarationComments? _declarations;

    public AssertionSource(SourceText text, Encoding? encoding = null)
    {
        // A lone CR ends lines only in a file that has no LF; mixed line ends are refused later.
        Text =
            text.Text.Contains('\n') || !text.Text.Contains('\r')
                ? text
                : new SourceText(text.Text.Replace('\r', '\n'), text.Path);
        Encoding = encoding ?? Encoding.UTF8;
    }

    public SourceText Text { get; }

    public Encoding Encoding { get; }

    public string Masked => _masked ??= Passphrases.MaskInPlace(Text.Text);

    /// <summary>Looked for only when asked, so that a credential costs nothing. Racing threads find the same.</summary>
    public DeclarationComments Declarations => _declarations ??= new DeclarationComments(this);

    /// <summary>
    /// Keeps a file that is not Unicode byte for byte: a signature settles what it says, so nothing is guessed.
    /// </summary>
    public static AssertionSource ReadCredentials(string path)
    {
        var file = PolicyFile.Read(path);
        return new AssertionSource(file.Text, file.Encoding);
    }

    /// <summary>The stretches between empty lines that hold more than comments and white space.</summary>
    public IEnumerable<SourceSpan> Split()
    {
        var text = Text.Text;
        var start = 0;
        var hasContent = false;
        for (var at = 0; at <= text.Length; )
        {
            var next = NextLine(at);
            if (at == text.Length || text[at] == '\n' || (text[at] == '\r' && next == at + 2))
            {
                if (hasContent)
                {
                    yield return new SourceSpan(Text, start, at - start);
                }

                start = next;
                hasContent = false;
            }
            else if (FirstVisible(at, next) is null && !hasContent)
            {
                start = next;
            }
            else
            {
                hasContent |= FirstVisible(at, next) is not (null or '#');
            }

            at = Math.Max(next, at + 1);
        }
    }

    public int NextLine(int offset)
    {
        var end = Text.Text.IndexOf('\n', offset);
        return end < 0 ? Text.Text.Length : end + 1;
    }

    public char? FirstVisible(int start, int end) =>
        Text.Text.AsSpan(start, end - start).TrimStart() is [var first, ..] ? first : null;
}
