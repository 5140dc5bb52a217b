using System.Text.RegularExpressions;
using TrustTools.Text;

namespace TrustTools.Keys;

/// <summary>The keys among the blocks of PEM text.</summary>
internal static partial class PemKeys
{
    public static IEnumerable<LoadedKey> Read(string text, string? password)
    {
        var blocks = Block()
            .Matches(text)
            .Select(match => (Label: match.Groups[1].Value, Body: match.Groups[2].Value))
            .ToArray();
        if (blocks.Length != Regex.Count(text, "-----BEGIN "))
        {
            throw KeyErrors.Invalid("A PEM block has no END line; the text may be cut short.");
        }

        // The certificates after the first are its issuers, whose keys must not become trusted by accident.
        var keys = Array.FindAll(blocks, block => block.Label.EndsWith(" KEY", StringComparison.Ordinal));
        if (password is not null && keys.Length > PfxKeys.MaxKeys)
        {
            // Each may take seconds to open.
            throw new TrustException(
                "LimitExceeded",
                FailureKind.Limit,
                $"With a password, PEM text may hold no more than the limit of {PfxKeys.MaxKeys} keys."
            );
        }

        var chosen = keys.Length > 0 ? keys : blocks.Where(block => block.Label == "CERTIFICATE").Take(1);
        return chosen.SelectMany(block => ReadBlock(block.Label, block.Body, password));
    }

    private static IEnumerable<LoadedKey> ReadBlock(string label, string body, string? password)
    {
        // Libraries want the block as its writer left it, without the indentation of a script or a configuration file.
        var lines = body.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        if (body.Contains("DEK-Info:", StringComparison.Ordinal))
        {
            return
            [
                new(
                    ProtectedKeys.DecryptPem(
                        $"-----BEGIN {label}-----\n{string.Join('\n', lines)}\n-----END {label}-----\n",
                        password
                    )
                ),
            ];
        }

        var bytes = Base64Text.TryDecode(body)
            ?? throw KeyErrors.Invalid($"A PEM block is damaged: {Base64Text.Problem(body)}.");
        return label == OpenSshKeys.PemLabel
            ? [new(OpenSshKeys.ReadPrivate(bytes, password))]
            : DerKeys.Read(bytes, password);
    }

    [GeneratedRegex(@"-----BEGIN ([A-Z0-9 ]{1,40})-----((?>[^-]+|-(?!----))*)-----END \1-----")]
    private static partial Regex Block();
}
