using System.Management.Automation;
using System.Security;
using System.Text;
using TrustTools.Biscuit;
using TrustTools.Biscuit.Tokens;
using TrustTools.Biscuit.Wire;

namespace TrustTools.PowerShell;

/// <summary>Reads tokens and their companions from whatever shape a script has them in.</summary>
internal static class BiscuitArguments
{
    public static SignatureChain Chain(object? value) =>
        Arguments.Unwrap(value) switch
        {
            BiscuitToken token => token.Chain,
            string text => SignatureChain.Parse(text),
            null => throw new TrustException(SignatureChain.ErrorId, FailureKind.InvalidData, "no token was given"),
            object[] and [var only] when !Arguments.IsList(only) => Chain(only),
            _ => SignatureChain.Parse(TokenBytes(value)),
        };

    public static BiscuitToken Token(object? value) =>
        Arguments.Unwrap(value) as BiscuitToken ?? new BiscuitToken(Chain(value), verified: false);

    public static BiscuitThirdPartyRequest Request(object? value) =>
        Read(value, "Request", BiscuitThirdPartyRequest.Parse);

    public static BiscuitThirdPartyBlock ThirdPartyBlock(object? value) =>
        Read(value, "ThirdPartyBlock", BiscuitThirdPartyBlock.Parse);

    public static BiscuitSnapshot Snapshot(object? value, string parameter) =>
        Read(value, parameter, bytes => new BiscuitSnapshot(SnapshotCodec.Read(bytes)));

    private static byte[] TokenBytes(object? value) =>
        Encoded<BiscuitToken>(value)
        ?? throw new TrustException(
            SignatureChain.ErrorId,
            FailureKind.InvalidData,
            $"a token is one Biscuit, its text or its bytes, not {Arguments.Describe(value)}"
        );

    private static T Read<T>(object? value, string parameter, Func<byte[], T> parse)
        where T : class
    {
        if (Arguments.Unwrap(value) is T ready)
        {
            return ready;
        }

        var bytes = Encoded<T>(value)
            ?? throw Arguments.WrongType(parameter, $"a {typeof(T).Name}, its text or its bytes", value);
        return parse(bytes);
    }

    /// <summary>
    /// The raw bytes, or the text as UTF-8. A copy from a job or a remote session keeps its text in ToString.
    /// </summary>
    private static byte[]? Encoded<T>(object? value) =>
        Arguments.Unwrap(value) switch
        {
            byte[] bytes => bytes,
            SecureString secret => Encoding.UTF8.GetBytes(Arguments.Reveal(secret)),
            PSObject copy when Arguments.IsDeserialized<T>(copy) => Encoding.UTF8.GetBytes(copy.ToString()),
            _ when Arguments.Items(value).All(item => Arguments.Unwrap(item) is string) => Encoding.UTF8.GetBytes(
                Arguments.Text(value, "Token")
            ),
            _ when Arguments.Items(value).All(item => Arguments.Unwrap(item) is byte) =>
            [
                .. Arguments.Items(value).Select(item => (byte)Arguments.Unwrap(item)!),
            ],
            _ => null,
        };
}
