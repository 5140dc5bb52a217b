using System.Text;
using TrustTools.Patterns;

namespace TrustTools.Biscuit.Patterns;

/// <summary>Parses what follows a backslash.</summary>
internal static class EscapeParser
{
    private const int StepsPerPropertyLookup = 16;

    /// <summary>Returns an anchor, a finished set, or a literal to which case folding is still to be applied.</summary>
    public static PatternNode Read(PatternReader reader) =>
        reader.Take() switch
        {
            >= '0' and <= '9' => throw reader.Invalid("back-references and octal escapes are not supported"),
            'a' => new LiteralNode('\a'),
            'f' => new LiteralNode('\f'),
            'n' => new LiteralNode('\n'),
            'r' => new LiteralNode('\r'),
            't' => new LiteralNode('\t'),
            'v' => new LiteralNode('\v'),
            'x' => ReadHex(reader, 2),
            'u' => ReadHex(reader, 4),
            'U' => ReadHex(reader, 8),
            'd' => new SetNode(Digits(reader)),
            's' => new SetNode(Spaces(reader)),
            'w' => new SetNode(WordCharacters(reader)),
            'D' => new SetNode(ClassParser.Negate(Digits(reader), reader)),
            'S' => new SetNode(ClassParser.Negate(Spaces(reader), reader)),
            'W' => new SetNode(ClassParser.Negate(WordCharacters(reader), reader)),
            'p' => new SetNode(ReadProperty(reader, negated: false)),
            'P' => new SetNode(ReadProperty(reader, negated: true)),
            'A' => new AnchorNode(Anchor.TextStart),
            'z' => new AnchorNode(Anchor.TextEnd),
            'b' => new AnchorNode(ReadBoundaryKind(reader), WordCharacters(reader)),
            'B' => new AnchorNode(Anchor.NotWordBoundary, WordCharacters(reader)),
            '<' => new AnchorNode(Anchor.WordStart, WordCharacters(reader)),
            '>' => new AnchorNode(Anchor.WordEnd, WordCharacters(reader)),
            var other when other <= AsciiClasses.MaxCodePoint && !char.IsAsciiLetter((char)other) => new LiteralNode(
                other
            ),
            _ => throw reader.Invalid("the escape is not recognized"),
        };

    private static CodePointSet Digits(PatternReader reader) =>
        reader.Has(PatternOptions.Unicode) ? UnicodeProperties.Digit : AsciiClasses.Digit;

    private static CodePointSet Spaces(PatternReader reader) =>
        reader.Has(PatternOptions.Unicode) ? UnicodeProperties.Space : AsciiClasses.Space;

    private static CodePointSet WordCharacters(PatternReader reader) =>
        reader.Has(PatternOptions.Unicode) ? UnicodeProperties.Word : AsciiClasses.Word;

    private static LiteralNode ReadHex(PatternReader reader, int digitsWithoutBraces)
    {
        reader.SkipSpace();
        var braced = reader.TryTakeAndSkipSpace('{');
        long value = 0;
        for (
            var digits = 0;
            braced ? digits == 0 || !reader.TryTakeAndSkipSpace('}') : digits < digitsWithoutBraces;
            digits++
        )
        {
            var character = reader.TakeAndSkipSpace();
            var digit = character switch
            {
                >= '0' and <= '9' => character - '0',
                >= 'a' and <= 'f' => character - 'a' + 10,
                >= 'A' and <= 'F' => character - 'A' + 10,
                _ => throw reader.Invalid("expected a hexadecimal digit"),
            };
            value = Math.Min((value * 16) + digit, int.MaxValue);
        }

        if (
            !braced
            && digitsWithoutBraces == 2
            && value > AsciiClasses.MaxCodePoint
            && !reader.Has(PatternOptions.Unicode)
        )
        {
            throw reader.Invalid("without the u flag this escape is a byte that is not text");
        }

        return Rune.IsValid((int)value)
            ? new((int)value)
            : throw reader.Invalid("the escape is not a Unicode scalar value");
    }

    private static Anchor ReadBoundaryKind(PatternReader reader)
    {
        var start = reader.Position;
        var name = new StringBuilder();
        if (reader.TryTakeAndSkipSpace('{'))
        {
            while (reader.Current is (>= 'a' and <= 'z') or (>= 'A' and <= 'Z') or '-')
            {
                name.Append((char)reader.TakeAndSkipSpace());
            }
        }

        if (name.Length == 0)
        {
            // Any brace here starts a counted repetition.
            reader.Position = start;
            return Anchor.WordBoundary;
        }

        return (name.ToString(), reader.Take()) switch
        {
            ("start", '}') => Anchor.WordStart,
            ("end", '}') => Anchor.WordEnd,
            ("start-half", '}') => Anchor.NoWordBefore,
            ("end-half", '}') => Anchor.NoWordAfter,
            _ => throw reader.Invalid("expected \\b{start}, \\b{end}, \\b{start-half} or \\b{end-half}"),
        };
    }

    private static CodePointSet ReadProperty(PatternReader reader, bool negated)
    {
        if (!reader.Has(PatternOptions.Unicode))
        {
            throw reader.Invalid("a Unicode property needs the u flag");
        }

        reader.Budget.Spend(StepsPerPropertyLookup);
        var query = ReadPropertyQuery(reader);
        var (name, value, isUnequal) = SplitQuery(query);
        if (UnicodeProperties.IsUnsupported(name, value))
        {
            reader.Unsupported ??= "the Unicode property Age, which is not supported";
            return CodePointSet.Empty;
        }

        var set = UnicodeProperties.Find(name, value)
            ?? throw reader.Invalid("the Unicode property or its value is not known");
        if (isUnequal)
        {
            // Rust documents != as negation, but regex 1.11 reads it as =. Either answer would be the opposite of
            // someone's intent.
            reader.Unsupported ??=
                "\\p{name!=value}, which Biscuit libraries may read as its opposite; write \\P{name=value}";
        }

        set = CaseFolding.Apply(set, reader.Options, reader.Budget);
        return negated ? set.Complement(reader.Budget) : set;
    }

    private static string ReadPropertyQuery(PatternReader reader)
    {
        reader.SkipSpace();
        if (!reader.TryTakeAndSkipSpace('{'))
        {
            return char.ConvertFromUtf32(reader.TakeAndSkipSpace());
        }

        var query = new StringBuilder();
        while (!reader.TryTake("}"))
        {
            query.Append(char.ConvertFromUtf32(reader.TakeAndSkipSpace()));
        }

        return query.ToString();
    }

    private static (string Name, string? Value, bool IsUnequal) SplitQuery(string query)
    {
        foreach (var separator in (ReadOnlySpan<string>)["!=", ":", "="])
        {
            if (query.Split(separator, 2) is [var name, var value])
            {
                return (name, value, separator == "!=");
            }
        }

        return (query, null, false);
    }
}
