using TrustTools.Limits;
using TrustTools.Patterns;

namespace TrustTools.KeyNote.Patterns;

/// <summary>Reads a set such as <c>[^a-f[:digit:]]</c>.</summary>
internal static class BracketExpression
{
    /// <summary>Moves the position from just after the opening bracket to just after the closing one.</summary>
    public static CodePointSet Read(string pattern, ref int position, WorkBudget budget)
    {
        var rest = pattern.AsSpan(position);
        var negated = rest is ['^', ..];
        rest = negated ? rest[1..] : rest;
        var ranges = new List<CodePointRange>();

        // The first member may be ']' or '-'.
        ReadMember(ref rest, ranges);
        while (rest is not [']', ..])
        {
            if (StartsRangeEnd(rest))
            {
                throw new FormatException("a '-' in brackets is not first, last or part of a range");
            }

            ReadMember(ref rest, ranges);
        }

        position = pattern.Length - rest.Length + 1;
        var set = CodePointSet.Of(ranges, budget);
        return negated ? set.Complement(budget) : set;
    }

    private static void ReadMember(ref ReadOnlySpan<char> rest, List<CodePointRange> ranges)
    {
        if (rest is ['[', ':', ..])
        {
            var members = CharacterClasses.Named(ReadName(ref rest));
            ranges.AddRange(Enumerable.Range(0, members.RangeCount).Select(index => members[index]));
            return;
        }

        var isEquivalenceClass = rest is ['[', '=', ..];
        var first = ReadCharacter(ref rest);
        var last = first;
        if (!isEquivalenceClass && StartsRangeEnd(rest))
        {
            rest = rest[1..];
            if (rest is ['[', ':' or '=', ..])
            {
                throw new FormatException("a range ends in a class");
            }

            last = ReadCharacter(ref rest);
        }

        if (first > last)
        {
            throw new FormatException("a range ends before it starts");
        }

        ranges.Add(new(first, last));
    }

    private static bool StartsRangeEnd(ReadOnlySpan<char> rest) => rest is ['-', not ']', ..];

    private static char ReadCharacter(ref ReadOnlySpan<char> rest)
    {
        if (rest is ['[', '.' or '=', ..])
        {
            return ReadName(ref rest) is [var only]
                ? only
                : throw new FormatException("[. .] and [= =] must hold one character");
        }

        if (rest.IsEmpty)
        {
            throw new FormatException("'[' is not closed");
        }

        var character = rest[0];
        rest = rest[1..];
        return character;
    }

    private static string ReadName(ref ReadOnlySpan<char> rest)
    {
        var delimiter = rest[1];
        var length = rest[2..].IndexOf($"{delimiter}]", StringComparison.Ordinal);
        if (length < 0)
        {
            throw new FormatException($"'[{delimiter}' is not closed");
        }

        var name = rest.Slice(2, length).ToString();
        rest = rest[(length + 4)..];
        return name;
    }
}
