using System.Text.RegularExpressions;
using TrustTools.Text;

namespace TrustTools.Auditing;

/// <summary>
/// Keeps whatever has the name or the shape of a secret out of one audit record, and remembers having done so.
/// </summary>
/// <param name="secretNames">Names that the caller adds to the usual ones.</param>
internal sealed partial class SecretScreen(IReadOnlyCollection<string> secretNames)
{
    private const string Stars = "***";
    private const string SecretLeftOut = "a secret was left out";

    /// <summary>Why the request as recorded cannot be replayed; null when it can.</summary>
    public string? Gap { get; private set; }

    /// <summary>Whether a value was left out that the decision's reason may quote.</summary>
    public bool HasHiddenValue { get; private set; }

    public void NoteGap(string cause) => Gap = cause;

    /// <summary>The text, or stars if it is or holds a secret.</summary>
    /// <param name="name">What the value is called, if it has a name.</param>
    public string Screen(string text, string? name = null)
    {
        var names = InnerName().Matches(text).Select(match => match.Groups[1].Value).Append(name ?? "");
        var hasSecretShape = Secrets.Mask(text) != text || Passphrases.AppearIn(text) || BearerShape().IsMatch(text);
        return names.Any(IsSecretName) || hasSecretShape ? LeaveOut() : text;
    }

    /// <summary>
    /// For the name of a principal, where a long public key is no secret but a private one is a usual slip.
    /// </summary>
    public string ScreenPrincipal(string principal)
    {
        var isSecret = Secrets.MaskCredentials(principal) != principal || BearerShape().IsMatch(principal);
        return isSecret ? LeaveOut() : MaskPassphrases(principal);
    }

    /// <summary>Reasons mask passphrases themselves, so these do not cost the record its reason.</summary>
    public string MaskPassphrases(string text)
    {
        var masked = Passphrases.MaskValue(text);
        if (masked != text)
        {
            NoteGap(SecretLeftOut);
        }

        return masked;
    }

    public bool IsSecretName(string name) =>
        SecretName().IsMatch(name) || secretNames.Contains(name, StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// A reason also quotes what the request does not hold: the policy's constants, and values from a script block.
    /// </summary>
    public bool IsQuotedIn(string reason)
    {
        var names = InnerName().Matches(reason).Concat(ComparedName().Matches(reason));
        return names.Any(match => IsSecretName(match.Groups[1].Value)) || BearerShape().IsMatch(reason);
    }

    private string LeaveOut()
    {
        NoteGap(SecretLeftOut);
        HasHiddenValue = true;
        return Stars;
    }

    [GeneratedRegex(
        @"pass(word|wd|phrase)|secret|(token|api.?key|private.?key|authorization|cookie|\bpwd|\bpin)\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex SecretName();

    // The name of a predicate, or the key of a map.
    [GeneratedRegex(@"(?<![\w:-])((?>[\w:-]+))(?:\(|"":)")]
    private static partial Regex InnerName();

    // A KeyNote attribute on either side of a comparison, or given with its value.
    [GeneratedRegex(@"\b(?<1>(?>\w+))(?= ?[=!~<>]=| [<>] | is "")|(?<=[=!~<>]= ?[@&$]?)(?<1>\w+)")]
    private static partial Regex ComparedName();

    [GeneratedRegex(@"\beyJ[\w-]{8,2000}\.|\b(Bearer|Basic) [\w+/=.-]{16}|PRIVATE KEY-----")]
    private static partial Regex BearerShape();
}
