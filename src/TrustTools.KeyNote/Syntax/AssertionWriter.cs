using System.Globalization;
using TrustTools.KeyNote.Model;
using TrustTools.Keys;
using TrustTools.Text;

namespace TrustTools.KeyNote.Syntax;

/// <summary>
/// Builds an assertion's text. Values are quoted and source text is confined to its field, so neither can add a field
/// or clause.
/// </summary>
internal sealed class AssertionWriter
{
    private const string Indent = "    ";

    private readonly List<string> _fields = ["KeyNote-Version: 2"];

    /// <summary>A string literal in plain ASCII, which no change of encoding in transit can damage.</summary>
    public static string Quote(string text)
    {
        var escaped = string.Concat(ByteText.From(text).Select(Escape));

        // Folding would swallow a space or split an escape, so only text like a key's is folded.
        return escaped.AsSpan().ContainsAny(' ', '\\') ? $"\"{escaped}\"" : KeyNoteKeyText.Quote(escaped, Indent);
    }

    /// <summary>Adds the semicolon that people leave off the last clause.</summary>
    public static string Terminate(string conditions) =>
        string.IsNullOrWhiteSpace(conditions) || conditions.TrimEnd().EndsWith(';') || conditions.Contains('#')
            ? conditions
            : conditions.TrimEnd() + ";";

    /// <summary>Any one of the quoted principals, or this many of them.</summary>
    public static string AnyOf(IReadOnlyList<string> quotedPrincipals, int threshold) =>
        threshold == 1
            ? string.Join(" ||\n", quotedPrincipals)
            : string.Create(CultureInfo.InvariantCulture, $"{threshold}-of({string.Join(",\n", quotedPrincipals)})");

    public static string Assignment(string name, string value) =>
        KeyNoteScanner.IsName(name)
            ? $"{name} = {Quote(value)}"
            : throw TrustException.InvalidArgument("A constant's name may hold only letters, digits and '_'.");

    /// <summary>Indents every line after the first and drops blank ones, since either would end the field.</summary>
    /// <param name="content">Null to leave the field out.</param>
    public void Add(FieldName name, IEnumerable<string>? content)
    {
        if (content is null)
        {
            return;
        }

        var lines = content
            .SelectMany(part => (part ?? "").Split('\r', '\n'))
            .Where(line => !string.IsNullOrWhiteSpace(line));
        _fields.Add($"{FieldSplitter.Labels[(int)name]}: {string.Join("\n" + Indent, lines).Trim()}".TrimEnd());
    }

    public Assertion ToAssertion() =>
        AssertionParser.ParseStrictly(new AssertionSource(new SourceText(string.Join('\n', _fields) + "\n"))).Single();

    private static string Escape(char c) =>
        c switch
        {
            '\0' => throw TrustException.InvalidArgument("A KeyNote string cannot hold the NUL character."),
            '"' or '\\' => $"\\{c}",
            < ' ' or > '~' => "\\" + Convert.ToString(c, 8).PadLeft(3, '0'),
            _ => c.ToString(),
        };
}
