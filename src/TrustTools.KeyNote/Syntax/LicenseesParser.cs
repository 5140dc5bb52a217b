using System.Globalization;
using TrustTools.KeyNote.Model;
using TrustTools.Text;

namespace TrustTools.KeyNote.Syntax;

internal sealed class LicenseesParser(KeyNoteScanner scanner)
{
    private readonly ExpressionParser _strings = new(scanner);
    private readonly List<Licensee> _mentions = [];

    public Licensees Parse()
    {
        var root = scanner.AtEnd ? new Threshold(1, []) : ParseAlternatives();
        scanner.ExpectEnd("Join principals with &&, || or K-of(...).");
        return new Licensees(root as Threshold ?? new Threshold(1, [root]), [.. _mentions]);
    }

    private LicenseeNode ParseAlternatives() =>
        scanner.Separated("||", ParseConjunction) switch
        {
            [var only] => only,
            var several => new Threshold(1, several),
        };

    private LicenseeNode ParseConjunction() =>
        scanner.Separated("&&", ParseOperand) switch
        {
            [var only] => only,
            var several => new Threshold(several.Count, several),
        };

    private LicenseeNode ParseOperand()
    {
        if (char.IsAsciiDigit(scanner.Current))
        {
            return ParseThreshold();
        }

        if (!scanner.Take("("))
        {
            return Mention(_strings.ParseString());
        }

        var inner = scanner.Nested(ParseAlternatives);
        scanner.Expect(")");

        // The parentheses may have belonged to a string expression that goes on.
        if (inner is not Licensee part || !scanner.Sees("."))
        {
            return inner;
        }

        var whole = new Licensee(_strings.ParseString(part.Name), part.Index);
        _mentions[part.Index] = whole;
        return whole;
    }

    private Threshold ParseThreshold()
    {
        var start = scanner.Position;
        var digits = scanner.ReadName("a threshold");
        if (
            digits[0] == '0'
            || !int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var needed)
            || !scanner.Take("-")
            || !scanner.TakeWord("of", StringComparison.OrdinalIgnoreCase)
        )
        {
            throw scanner.Error(scanner.SpanFrom(start), "expected a threshold such as 2-of(...), counting from 1");
        }

        var span = scanner.SpanFrom(start);
        scanner.Expect("(");
        var members = scanner.Separated(",", () => Mention(_strings.ParseString()));
        scanner.Expect(")");
        return members.Count >= needed
            ? new Threshold(needed, members)
            : throw scanner.Error(span, $"{needed}-of lists only {Display.Count(members.Count, "principal")}");
    }

    private Licensee Mention(Expression name)
    {
        _mentions.Add(new Licensee(name, _mentions.Count));
        return _mentions[^1];
    }
}
