#nullable enable
using Google.Protobuf;

namespace TrustTools.Fuzz;

/// <summary>
/// Protocol Buffers with brackets in place of lengths, so that a mutation deep inside a message does not break every
/// message around it. Any bytes can still be spelt, wrong lengths included.
/// </summary>
internal static class Brackets
{
    public const byte Open = 0xF5;
    public const byte Close = 0xF6;
    private const byte Escape = 0xF7;
    private const int MaxDepth = 5000;

    public static byte[] ToMessage(byte[] input)
    {
        var (output, starts) = (new List<byte>(input.Length), new Stack<int>());
        for (var i = 0; i < input.Length || starts.Count > 0; i++)
        {
            if (starts.Count > 0 && (i >= input.Length || input[i] == Close))
            {
                var start = starts.Pop();
                output.InsertRange(start, Varint(output.Count - start));
            }
            else if (input[i] == Open && starts.Count < MaxDepth)
            {
                starts.Push(output.Count);
            }
            else
            {
                output.Add(input[i] == Escape && i + 1 < input.Length ? input[++i] : input[i]);
            }
        }

        return [.. output];
    }

    /// <summary>There is no schema here, so whatever reads as a message is taken for one.</summary>
    public static byte[] FromMessage(byte[] message)
    {
        try
        {
            var (input, output) = (new CodedInputStream(message), new List<byte>());
            for (var start = 0; input.ReadTag() is not 0 and var tag; start = (int)input.Position)
            {
                if (WireFormat.GetTagWireType(tag) == WireFormat.WireType.LengthDelimited)
                {
                    output.AddRange([
                        .. Escaped(message[start..(int)input.Position]),
                        Open,
                        .. FromMessage(input.ReadBytes().ToByteArray()),
                        Close,
                    ]);
                }
                else
                {
                    input.SkipLastField();
                    output.AddRange(Escaped(message[start..(int)input.Position]));
                }
            }

            return ToMessage([.. output]).SequenceEqual(message) ? [.. output] : Escaped(message);
        }
        catch (Exception error) when (error is InvalidProtocolBufferException or InvalidOperationException)
        {
            return Escaped(message);
        }
    }

    private static byte[] Escaped(byte[] bytes) =>
        [.. bytes.SelectMany(value => value is Open or Close or Escape ? new[] { Escape, value } : [value])];

    private static byte[] Varint(int value) =>
        value < 0x80 ? [(byte)value] : [(byte)(value | 0x80), .. Varint(value >> 7)];
}
