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
            var line = span.Source.Text.AsSpan(at, next - at).TrimEnd('\n');
            var carriageReturn = line.IndexOf('\r');
            if (carriageReturn >= 0 && carriageReturn < line.Length - 1)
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
            if (spacesOnlyLine is { } unclear)
            {
                throw Error(
                    unclear,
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
            var index = Array.FindIndex(Labels, known => known.Equals(label, StringComparison.OrdinalIgnoreCase));
            if (index < 0)
            {
                var hint =
                    $"The fields are {Display.List(Labels)}; a continuation line must be indented, "
                    + "and a file is given by a path parameter.";
                throw Error(at, Math.Max(1, label.Length), "this is not a KeyNote field", hint);
            }

            var name = (FieldName)index;
            if (FindMisplacement(name, fields) is { } problem)
            {
                throw Error(at, label.Length, problem, null);
            }

            return new Field(name, at, colon + 1, span.End);
        }

        TrustSyntaxException Error(int start, int length, string problem, string? hint) =>
            new(KeyNoteScanner.ErrorId, new SourceSpan(span.Source, start, length), problem, hint, source.Masked);
    }

    private static string? FindMisplacement(FieldName name, List<Field> earlier)
    {
        if (earlier.Exists(field => field.Name == name))
        {
            return $"the {Labels[(int)name]} field is repeated; assertions are separated by an empty line";
        }

        if (earlier is [.., { Name: FieldName.Signature }])
        {
            return "no field may follow the Signature; assertions are separated by an empty line";
        }

        return name == FieldName.KeyNoteVersion && earlier.Count > 0 ? "KeyNote-Version must be the first field" : null;
    }
}
