using System.Text;
using TrustTools.KeyNote.Declarations;
using TrustTools.KeyNote.Model;
using TrustTools.KeyNote.Syntax;
using TrustTools.Keys;
using TrustTools.Text;

namespace TrustTools.KeyNote.Signatures;

internal static class AssertionSigner
{
    /// <summary>Signs the assertion, replacing any signature it has.</summary>
    public static Assertion Sign(Assertion assertion, TrustPrivateKey key, string? algorithmName)
    {
        var algorithm = algorithmName is null
            ? SignatureAlgorithm.DefaultFor(key.Algorithm)
            : SignatureAlgorithm.TryParse(algorithmName);
        if (algorithm?.KeyAlgorithm != key.Algorithm)
        {
            var fitting = SignatureAlgorithm.Names.Where(name =>
                SignatureAlgorithm.TryParse(name) is { Encoding: KeyNoteEncoding.Hex } known
                && known.KeyAlgorithm == key.Algorithm
            );
            throw TrustException.InvalidArgument(
                $"With this {key.Algorithm} key, "
                    + $"-Algorithm must be {Display.List(fitting, "or")}, or the same with -base64."
            );
        }

        if (assertion.FixedAuthorizer is { } authorizer && authorizer.Key != key.PublicKey)
        {
            throw new TrustException(
                "WrongSigningKey",
                FailureKind.InvalidArgument,
                $"The assertion's Authorizer is {authorizer}, "
                    + $"so a signature by {Principal.Of(key.PublicKey)} would never verify."
            );
        }

        DamagedText.Refuse(assertion);
        OddSpaces.Refuse(assertion);

        // libkeynote cannot read CRLF, and implementations disagree on whether leading comments are signed, so those
        // move to the end.
        var text = assertion.Span.Source.Text;
        var firstField = assertion.Fields[0].Start;
        var leadingComments = text[assertion.Span.Start..firstField].TrimEnd('\uFEFF');
        var reordered = text[firstField..assertion.BodyEnd] + "\n" + leadingComments;
        var lines = reordered.Replace("\r\n", "\n").Split('\n').Where(line => !string.IsNullOrWhiteSpace(line));
        var body = string.Concat(lines.Select(line => line + "\n"));
        var signature = algorithm.Sign(
            key,
            [.. assertion.Source.Encoding.GetBytes(body), .. Encoding.ASCII.GetBytes(algorithm.Name)]
        );
        var field = KeyNoteKeyText.Quote(algorithm.Name + KeyNoteKeyText.Encode(signature, algorithm.Encoding));
        var signed = $"{body}Signature: {field}\n";

        // The declarations around the assertion stay with it, outside what is signed.
        var withDeclarations = $"{signed}\n{DeclaredText.LinesOutside(assertion)}";
        return AssertionParser
            .ParseStrictly(new AssertionSource(new SourceText(withDeclarations), assertion.Source.Encoding))
            .Single();
    }
}
