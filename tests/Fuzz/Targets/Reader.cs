#nullable enable
namespace TrustTools.Fuzz;

/// <summary>One way into the product. It may return or throw a <see cref="TrustException"/>; anything else is a finding.</summary>
internal sealed record Reader(string Name, Action<byte[]> Read, Func<IEnumerable<byte[]>> Seeds)
{
    /// <summary>Separates the texts of one input, such as a pattern and its subject.</summary>
    public const char Separator = '\u001E';

    // The smallest that a host gives a thread.
    private const int StackSize = 1024 * 1024;

    public static Reader OfText(string name, Action<string> read, Func<IEnumerable<string>> seeds) =>
        new(name, input => read(Decode(input)), () => seeds().Select(System.Text.Encoding.UTF8.GetBytes));

    /// <summary>Parts that are missing are empty.</summary>
    public static Reader OfParts(string name, int count, Action<string[]> read, Func<IEnumerable<string[]>> seeds) =>
        OfText(
            name,
            text => read([.. text.Split(Separator, count).Concat(Enumerable.Repeat("", count)).Take(count)]),
            () => seeds().Select(parts => string.Join(Separator, parts))
        );

    public static Reader OfMessage(string name, Action<byte[]> read, Func<IEnumerable<byte[]>> seeds) =>
        new(name, input => read(Brackets.ToMessage(input)), () => seeds().Select(Brackets.FromMessage));

    public bool Accepts(byte[] input) => Expect.Try(() => Read(input));

    public List<(byte[] Input, Exception Error)> FindFailures(IEnumerable<byte[]> inputs)
    {
        List<(byte[], Exception)> failures = [];
        var thread = new Thread(
            () =>
            {
                foreach (var input in inputs)
                {
                    try
                    {
                        Accepts(input);
                    }
                    catch (Exception error)
                    {
                        failures.Add((input, error));
                    }
                }
            },
            StackSize
        );
        thread.Start();
        thread.Join();
        return failures;
    }

    // A script's string can hold half of a surrogate pair, which UTF-8 cannot spell; invalid bytes stand for one.
    private static string Decode(byte[] input) =>
        System.Text.Encoding.UTF8.GetString(input).Replace('\uFFFD', '\uD800');
}
