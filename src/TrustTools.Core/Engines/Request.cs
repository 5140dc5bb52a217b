using System.Collections.Immutable;

namespace TrustTools.Engines;

/// <summary>The arguments of the command that decides a request, by parameter name in any letter case.</summary>
internal sealed class Request
{
    public static readonly Request Empty = new(
        ImmutableDictionary.Create<string, object?>(StringComparer.OrdinalIgnoreCase)
    );

    private readonly ImmutableDictionary<string, object?> _arguments;

    private Request(ImmutableDictionary<string, object?> arguments) => _arguments = arguments;

    public IReadOnlyDictionary<string, object?> Arguments => _arguments;

    public bool Has(string name) => _arguments.ContainsKey(name);

    // Removing first, because a value that only compares equal to the old one would not replace it.
    public Request With(string name, object? value) => new(_arguments.Remove(name).Add(name, value));

    public Request Without(string name) => new(_arguments.Remove(name));

    public Request WithDefault(string name, object? value) => Has(name) ? this : With(name, value);

    public Request WithOptional(string name, object? value) => value is null ? this : With(name, value);

    /// <summary>Fixes the clock, unless the request does so itself or does without one.</summary>
    public Request At(DateTimeOffset now) => Has("NoTime") ? this : WithDefault("Time", now);
}
