using TrustTools.KeyNote.Model;
using TrustTools.Text;

namespace TrustTools.KeyNote.Syntax;

/// <summary>Finds the fields of one assertion and checks their order.</summary>
internal static class FieldSplitter
{
    public static readonly string[] Labels =
    [
        "KeyNote-Version",
        "Local-Constants",
        "Authorizer",
        "Licensees",
        "Conditions",
        "Comment",
        "Signature",
    ];

    public static Field[] Split(AssertionSource source, SourceSpan span)
    {
        List<Field> fields = [];
        int? spacesOnlyLine = null;
        for (int at = span.Start, next; at < span.End; at = next)
        {
            next = source.NextLine(at);

            // An editor shows a new line where KeyNote reads on, so a comment could swallow the fields after it.
            if (
                span.Source.Text.AsSpan(at, next - at).TrimEnd('\n') is [.. var content, _]
                && content.IndexOf('\r') is >= 0 and var carriageReturn
            )
            {
                throw Error(
                    at + carriageReturn,
                    1,
                    "a carriage return stands without a line feed: the line ends are mixed or were converted twice",
                    "Save the text with LF or CRLF throughout."
                );
            }

            var first = source.FirstVisible(at, next);
            spacesOnlyLine ??= first is null ? at : null;
            if (first is null or '#')
            {
                continue;
            }

            // libkeynote reads on and people see a separator; either guess could drop an assertion's conditions.
            if (spacesOnlyLine is { } line)
            {
                throw Error(
                    line,
                    1,
                    "this line holds only white space, so it is unclear whether the assertion ends here",
                    "Empty the line to separate assertions, or remove it."
                );
            }

            if (span.Source.Text[at] is not (' ' or '\t'))
            {
                fields.Add(ReadLabel(at, next));
            }
            else if (fields.Count == 0)
            {
                throw Error(
                    at,
                    1,
                    "a field label must start in the first column",
                    "An empty line ends an assertion, and only continuation lines are indented."
                );
            }
        }

        return
        [
            .. fields.Select((field, i) => i + 1 < fields.Count ? field with { End = fields[i + 1].Start } : field),
        ];

        Field ReadLabel(int at, int next)
        {
            // A byte-order mark turns up here where files were joined.
            at += span.Source.Text[at] == '\uFEFF' ? 1 : 0;
            var colon = span.Source.Text.IndexOf(':', at, next - at);
            var label = colon < 0 ? "" : span.Source.Text[at..colon];
            var name = (FieldName)
                Array.FindIndex(Labels, known => known.Equals(label, StringComparison.OrdinalIgnoreCase));
            var problem =
                name < 0 ? "this is not a KeyNote field"
                : fields.Exists(field => field.Name == name)
                    ? $"the {Labels[(int)name]} field is repeated; assertions are separated by an empty line"
                : fields is [.., { Name: FieldName.Signature }]
                    ? "no field may follow the Signature; assertions are separated by an empty line"
                : name == FieldName.KeyNoteVersion && fields.Count > 0 ? "KeyNote-Version must be the first field"
                : null;
            return problem is null
                ? new Field(name, at, colon + 1, span.End)
                : throw Error(
                    at,
                    Math.Max(1, label.Length),
                    problem,
                    name < 0
                        ? $"The fields are {Display.List(Labels)}; a continuation line must be indented, and a file is given by a path parameter."
                        : null
                );
        }

        TrustSyntaxException Error(int start, int length, string problem, string? hint) =>
            new(KeyNoteScanner.ErrorId, new SourceSpan(span.Source, start, length), problem, hint, source.Masked);
    }
}
