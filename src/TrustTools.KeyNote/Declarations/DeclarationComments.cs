using TrustTools.Declarations;
using TrustTools.KeyNote.Model;
using TrustTools.KeyNote.Syntax;
using TrustTools.Text;

namespace TrustTools.KeyNote.Declarations;

/// <summary>
/// The comments of one text that have the form of a declaration. They are found without parsing the assertions, so
/// that one beside or inside a malformed assertion still counts.
/// </summary>
internal sealed class DeclarationComments
{
    private static readonly string CommentLabel = FieldSplitter.Labels[(int)FieldName.Comment] + ":";
    private static readonly string SignatureLabel = FieldSplitter.Labels[(int)FieldName.Signature] + ":";

    private readonly AssertionSource _source;
    private readonly string _text;
    private readonly List<SourceSpan> _all = [];
    private readonly List<SourceSpan> _shared = [];
    private readonly Dictionary<int, List<SourceSpan>> _bySignatureOffset = [];

    // Up to here, a quotation mark is known to open no string that is ever closed.
    private int _unclosedUntil;

    public DeclarationComments(AssertionSource source)
    {
        _source = source;
        _text = source.Text.Text;
        var at = _text.Contains(DeclarationForms.MarkerStart, StringComparison.OrdinalIgnoreCase) ? 0 : _text.Length;
        while (at < _text.Length)
        {
            at = ReadStanza(at);
        }
    }

    public IReadOnlyList<SourceSpan> All => _all;

    /// <summary>
    /// Those that go with each assertion that is taken from the text. One in a signed assertion is not among them,
    /// since that may be someone else's credential.
    /// </summary>
    public IReadOnlyList<SourceSpan> Shared => _shared;

    /// <summary>Those that go with this assertion alone, because it is signed.</summary>
    public IReadOnlyList<SourceSpan> OwnedBy(Assertion assertion) =>
        _bySignatureOffset.GetValueOrDefault(assertion.BodyEnd) ?? [];

    /// <summary>Reads up to the next empty line, and returns the offset after that.</summary>
    private int ReadStanza(int start)
    {
        List<SourceSpan> found = [];
        int? signatureOffset = null;
        var isProse = false;
        var at = start;
        while (at < _text.Length && _text.AsSpan(at) is not (['\n', ..] or ['\r', '\n', ..]))
        {
            // A byte-order mark turns up here where files were joined.
            at += _text[at] == '\uFEFF' ? 1 : 0;
            if (at < _text.Length && char.IsAsciiLetter(_text[at]))
            {
                signatureOffset = StartsWith(at, SignatureLabel) ? at : signatureOffset;
                isProse = StartsWith(at, CommentLabel);
                at += isProse ? CommentLabel.Length : 0;
            }

            at = ReadLine(at, isProse, found);
        }

        _all.AddRange(found);
        if (signatureOffset is { } offset)
        {
            _bySignatureOffset[offset] = found;
        }
        else
        {
            _shared.AddRange(found);
        }

        return _source.NextLine(at);
    }

    /// <summary>Reads a line, with those that a string carries it on to, and returns the offset after them.</summary>
    /// <param name="isProse">Whether the line is part of a Comment field, where a declaration needs no '#'.</param>
    private int ReadLine(int start, bool isProse, List<SourceSpan> found)
    {
        if (isProse && DeclarationForms.IsDeclaration(RestOfLine(start)))
        {
            return ReadComment(start, found);
        }

        var at = start;
        while (at < _text.Length && _text[at] != '\n')
        {
            if (_text[at] == '#')
            {
                return ReadComment(at + 1, found);
            }

            var opensString = _text[at] == '"' && at >= _unclosedUntil;
            at = opensString ? SkipString(at, mayContinue: !isProse) : at + 1;
        }

        return _source.NextLine(at);
    }

    private int ReadComment(int start, List<SourceSpan> found)
    {
        var comment = RestOfLine(start);
        if (DeclarationForms.IsDeclaration(comment))
        {
            found.Add(comment);
        }

        return _source.NextLine(start);
    }

    /// <summary>The offset after the string or, if it is never closed, after its quotation mark.</summary>
    private int SkipString(int start, bool mayContinue)
    {
        var at = start + 1;
        while (at < _text.Length && _text[at] is not ('"' or '\n'))
        {
            var rest = _text.AsSpan(at);
            if (rest is ['\\', '\n', ..] or ['\\', '\r', '\n', ..])
            {
                at = mayContinue ? _source.NextLine(at) : at + 1;
            }
            else
            {
                at += rest is ['\\', _, ..] ? 2 : 1;
            }
        }

        if (at < _text.Length && _text[at] == '"')
        {
            return at + 1;
        }

        _unclosedUntil = at;
        return start + 1;
    }

    private SourceSpan RestOfLine(int start)
    {
        var line = _text.AsSpan(start, _source.NextLine(start) - start);
        return new SourceSpan(_source.Text, start, line.TrimEnd().Length);
    }

    private bool StartsWith(int offset, string label) =>
        _text.AsSpan(offset).StartsWith(label, StringComparison.OrdinalIgnoreCase);
}
