using TrustTools.Text;

namespace TrustTools.Qcm.Data;

/// <summary>Splits CSV text into cells in one pass. The framework's parser starts again at each line of an open quote, so a stray one stalls it.</summary>
internal sealed class CsvReader(string text, int start, char separator)
{
    private int _position = start;

    private bool AtEndOfCell => _position == text.Length || text[_position] == separator || text[_position] is '\r' or '\n';

    public IEnumerable<List<string>> ReadRows()
    {
        for (; _position < text.Length; _position++)
        {
            // A name can start with '#', so only a space after it makes a comment.
            if (text.AsSpan(_position) is ['\r' or '\n', ..] or ['#', ' ', ..])
            {
                _position = Find('\n');
                continue;
            }

            List<string> cells = [ReadCell()];
            while (_position < text.Length && text[_position] == separator)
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
        var opening = _position;
        if (AtEndOfCell || text[opening] != '"')
        {
            return text[opening..(_position = Find(separator))];
        }

        do
        {
            _position = text.IndexOf('"', _position + 1) is >= 0 and var closing ? closing + 1 : throw BadQuote(opening, "is never closed");
        }
        while (_position < text.Length && text[_position] == '"');

        var cell = text[(opening + 1)..(_position - 1)].Replace("\"\"", "\"");
        SkipSpaces();
        return AtEndOfCell ? cell : throw BadQuote(opening, "closes in the middle of a value; write a quote inside quotes twice");
    }

    private void SkipSpaces()
    {
        while (!AtEndOfCell && char.IsWhiteSpace(text[_position]))
        {
            _position++;
        }
    }

    /// <summary>The next place where this character stands or the line ends.</summary>
    private int Find(char wanted) => text.AsSpan(_position).IndexOfAny(wanted, '\r', '\n') is >= 0 and var length ? _position + length : text.Length;

    private TrustException BadQuote(int offset, string problem) => TrustException.InvalidArgument($"the quote that opens at line {new SourceText(text).Locate(offset).Line} {problem}");
}
