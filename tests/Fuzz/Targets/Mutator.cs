#nullable enable
using System.Text;
using System.Text.RegularExpressions;

namespace TrustTools.Fuzz;

/// <summary>Blind mutations of seeds, the same on every run.</summary>
internal sealed partial class Mutator(byte[][] seeds, int series = 2704)
{
    private static readonly byte[] Notable =
    [
        0,
        1,
        0x7F,
        0x80,
        0xFF,
        Brackets.Open,
        Brackets.Close,
        .. "\n\r\t \"\\(){}[]-9;,$"u8,
    ];

    private static readonly string[] Extremes =
    [
        "0",
        "1",
        "255",
        "65536",
        "2147483647",
        "2147483648",
        "9223372036854775807",
        "9223372036854775808",
        "18446744073709551615",
    ];

    private readonly Random _random = new(series);

    /// <summary>The first byte picks a seed and each further pair a change, so that a fuzzer of bytes can steer changes of words.</summary>
    public static byte[] Follow(byte[][] seeds, byte[] script) =>
        script
            .Skip(1)
            .Chunk(2)
            .Take(10)
            .Aggregate(seeds[script.FirstOrDefault() % seeds.Length], (input, pair) =>
                new Mutator(seeds, (pair[0] << 8) | pair[^1]).Change(input)
            );

    public IEnumerable<byte[]> Changed()
    {
        while (true)
        {
            yield return Enumerable.Range(0, 1 + _random.Next(3)).Aggregate(Pick(seeds), (input, _) => Change(input));
        }
    }

    /// <summary>One piece repeated thousands of times, which makes nesting deeper and chains longer than a fuzzer gets to.</summary>
    /// <param name="parses">Most pieces are chosen to parse when repeated, so that what comes after the parser gets a long input too.</param>
    public IEnumerable<byte[]> Stretched(int length, Func<byte[], bool> parses)
    {
        while (true)
        {
            var seed = Pick(seeds);
            var (start, end) = Piece(seed, _random.Next(2) == 0 ? 4 : 40);
            if (
                _random.Next(30) == 0
                || (
                    !seed[start..end].All(value => char.IsAsciiLetterOrDigit((char)value) || value == ' ')
                    && parses(Repeat(3))
                )
            )
            {
                yield return Repeat(length / Math.Max(2, end - start));
            }

            byte[] Repeat(int count) =>
                [
                    .. seed[..start],
                    .. Enumerable.Repeat(seed[start..end], count).SelectMany(piece => piece),
                    .. seed[end..],
                ];
        }
    }

    [GeneratedRegex(@"(""[^""\n]*"")|([0-9]+)|([A-Za-z_][A-Za-z_0-9]*)|([-+*/%^<>=!&|~]+)|(\S)")]
    private static partial Regex Word();

    private static int KindOf(Match word) => Enumerable.Range(1, 5).First(group => word.Groups[group].Success);

    private byte[] Change(byte[] input) => _random.Next(4) == 0 ? ChangeBytes(input) : ChangeWords(input);

    // Nearly every change of bytes is a syntax error. Words swapped for their like mostly parse, and so reach the evaluators.
    private byte[] ChangeWords(byte[] input)
    {
        var (text, donor) = (
            Encoding.Latin1.GetString(input),
            Encoding.Latin1.GetString(_random.Next(2) == 0 ? input : Pick(seeds))
        );
        var (words, others) = (Word().Matches(text).ToArray(), Word().Matches(donor).ToArray());
        if (
            words.Length == 0
            || Pick(words) is not { } word
            || Array.FindAll(others, other =>
                KindOf(other) == KindOf(word) && (KindOf(word) < 5 || other.Value == word.Value)
            )
                is not [_, ..] alike
        )
        {
            return input;
        }

        // A phrase runs up to the next word that is the same, such as from one comma to the next.
        var like = Pick(alike);
        var phrase = donor[
            like.Index..(
                Array.Find(others, other => other.Index > like.Index && other.Value == like.Value)?.Index ?? like.Index
            )
        ];
        var replacement =
            KindOf(word) == 2 ? Pick(Extremes)
            : KindOf(word) == 5 || _random.Next(4) == 0 ? phrase + word.Value
            : like.Value;
        return Encoding.Latin1.GetBytes(text[..word.Index] + replacement + text[(word.Index + word.Length)..]);
    }

    private byte[] ChangeBytes(byte[] input)
    {
        var (start, end) = Piece(input, 8);
        var donor = Pick(seeds);
        var (from, to) = Piece(donor, 24);
        return _random.Next(7) switch
        {
            0 => input[..start],
            1 => [.. input[..start], .. input[end..]],
            2 => [.. input[..end], .. input[start..]],
            3 => [.. input[..start], .. donor[from..to], .. input[start..]],
            4 => [.. input[..start], Pick(Notable), .. input[start..]],
            5 => [.. input.Select((value, at) => at == start ? Pick(Notable) : value)],
            _ => [.. input.Select((value, at) => at == start ? (byte)(value ^ (1 << _random.Next(8))) : value)],
        };
    }

    private (int Start, int End) Piece(byte[] input, int maxLength)
    {
        var start = _random.Next(input.Length);
        return (start, Math.Min(input.Length, start + 1 + _random.Next(maxLength)));
    }

    private T Pick<T>(T[] values) => values[_random.Next(values.Length)];
}
