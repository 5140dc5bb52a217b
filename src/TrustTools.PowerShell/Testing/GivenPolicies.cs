using System.Management.Automation;
using TrustTools.Engines;
using TrustTools.IO;
using TrustTools.Text;

namespace TrustTools.PowerShell;

/// <summary>Reads a policy of any language from a parameter, or from its twin that ends in "Path".</summary>
internal static class GivenPolicies
{
    private const string CopyPrefix = "Deserialized.TrustTools.";

    public static GivenPolicy Read(TrustCmdlet command, string parameter, object? policy, string[]? paths)
    {
        if (command.OneOf(parameter, parameter + "Path") is null)
        {
            throw TrustException.InvalidArgument($"Give -{parameter} or -{parameter}Path.");
        }

        if (paths is not null)
        {
            var files = command.ResolveInputPaths(paths);
            return new GivenPolicy(null, files, () => Array.ConvertAll(files, InputFile.ReadSource));
        }

        var isCopy =
            policy is PSObject copy
            && copy.TypeNames.Any(name => name.StartsWith(CopyPrefix, StringComparison.Ordinal));
        return new GivenPolicy(Arguments.Unwrap(policy), null, () => [ReadText()]) { IsCopy = isCopy };

        SourceText ReadText() => new(isCopy ? policy!.ToString()! : Arguments.Text(policy, parameter));
    }

    /// <param name="stated">The language that the caller named, or null.</param>
    public static ITrustEngine EngineFor(GivenPolicy policy, TrustLanguage? stated)
    {
        var engines = KnownEngines.Set;
        if (stated is { } language)
        {
            return engines.For(language);
        }

        if (policy.Paths is [var first, ..])
        {
            return engines.For(PolicyFile.Read(first).Text);
        }

        var firstItem = Arguments.Unwrap(Arguments.Items(policy.Value).FirstOrDefault());
        return engines.Owning(firstItem) ?? engines.For(policy.ReadSources()[0]);
    }
}
