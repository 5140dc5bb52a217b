using TrustTools.Text;

namespace TrustTools.Qcm.Data;

/// <summary>
/// Splits CSV text into cells in one pass. It is written by hand because the libraries lose entries or refuse good
/// files, and a lost entry of a deny list lets someone in.
/// <list type="bullet">
/// <item>
/// Sep 0.18 reports no stray quote: one that is never closed, or the one in <c>5" disk</c>, joins the following lines
/// into one cell.
/// </item>
/// <item>
/// CsvHelper 34 names the line of a stray quote when it is strict, but then also refuses <c>5" disk</c>. Its comments
/// start with one character, so it drops a name that starts with '#'; without them, a quote in a comment can swallow
/// the rows after it.
/// </item>
/// <item>The framework's parser starts again at each line of an open quote, so a stray one stalls it.</item>
/// </list>
/// </summary>
internal sealed class CsvReader(string text, int start, char separator)
{
    private int _position = start;

    /// <summary>The lines that were passed over as comments so far.</summary>
    public List<string> Comments { get; } = [];

    private bool AtSeparator => _position < text.Length && text[_position] == separator;

    private bool AtEndOfCell => _position == text.Length || AtSeparator || text[_position] is '\r' or '\n';

    public IEnumerable<List<string>> ReadRows()
    {
        for (; _position < text.Length; _position++)
        {
            if (text[_position] is '\r' or '\n')
            {
                continue;
            }

            // A name can start with '#', so only a space after it makes a comment.
            if (text.AsSpan(_position) is ['#', ' ', ..])
            {
                Comments.Add(ReadUntil('\n'));
                continue;
            }

            List<string> cells = [ReadCell()];
            while (AtSeparator)
            {
                _position++;
                cells.Add(ReadCell());
            }

            yield return cells;
        }
    }

    private string ReadCell()
    {
        SkipSpaces();
        return AtEndOfCell || text[_position] != '"' ? ReadUntil(separator) : ReadQuoted();
    }

    private string ReadQuoted()
    {
        var opening = _position;

        // A quote that follows a closing one makes the pair that stands for one quote.
        do
        {
            var closing = text.IndexOf('"', _position + 1);
            _position = closing >= 0 ? closing + 1 : throw BadQuote(opening, "is never closed");
        } while (_position < text.Length && text[_position] == '"');

        var cell = text[(opening + 1)..(_position - 1)].Replace("\"\"", "\"");
        SkipSpaces();
        return AtEndOfCell
            ? cell
            : throw BadQuote(opening, "closes in the middle of a value; write a quote inside quotes twice");
    }

    /// <summary>Reads up to this character or the end of the line.</summary>
    private string ReadUntil(char end)
    {
        var rest = text.AsSpan(_position);
        var length = rest.IndexOfAny(end, '\r', '\n');
        var read = length < 0 ? rest : rest[..length];
        _position += read.Length;
        return read.ToString();
    }

    private void SkipSpaces()
    {
        while (!AtEndOfCell && char.IsWhiteSpace(text[_position]))
        {
            _position++;
        }
    }

    private TrustException BadQuote(int offset, string problem) =>
        TrustException.InvalidArgument(
            $"the quote that opens at line {new SourceText(text).Locate(offset).Line} {problem}"
        );
}
