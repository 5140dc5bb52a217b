using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Syntax;
using TrustTools.Text;

namespace TrustTools.PowerShell;

/// <summary>The values for <c>{name}</c> parameters: those of -Parameter, then the properties of a piped object.</summary>
internal sealed class ParameterTable(object? table, object? pipedObject = null) : IParameterSource
{
    private readonly (string Name, object? Value)[] _given = table is null ? [] : [.. Arguments.Entries(table, "Parameter")];
    private readonly HashSet<string> _used = [];

    /// <summary>The term or key that each parameter was given.</summary>
    public Dictionary<string, object> Resolved { get; } = [];

    public Term? FindTerm(string name) => TryFind(name, out var value) ? (Term)(Resolved[name] = TermConversion.ToTerm(value, $"The parameter {{{name}}}")) : null;

    public TrustPublicKey? FindKey(string name) => TryFind(name, out var value) ? (TrustPublicKey)(Resolved[name] = KeyArguments.PublicKey(value, $"Parameter {{{name}}}")) : null;

    /// <summary>A surplus value is usually a typing mistake. A piped object's other properties are not held against it.</summary>
    public void RefuseUnused()
    {
        var unused = _given.Select(entry => entry.Name).Where(name => !_used.Contains(name)).Order(StringComparer.Ordinal).ToArray();
        if (unused.Length > 0)
        {
            throw new TrustException("UnusedParameter", FailureKind.InvalidArgument,
                $"-Parameter has a value for {Display.List(unused.Select(name => $"{{{name}}}"))}, which the Datalog does not use.");
        }
    }

    private bool TryFind(string name, out object? value)
    {
        // Names ignore case as PowerShell's do, but an exact spelling wins.
        var at = Array.FindIndex(_given, entry => entry.Name == name) is >= 0 and var exact
            ? exact
            : Array.FindIndex(_given, entry => entry.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        if (at < 0)
        {
            // A short CSV row has null properties, and must not be issued user(null).
            return Arguments.TryGetMember(pipedObject, name, out value) && Arguments.Unwrap(value) is not null;
        }

        _used.Add(_given[at].Name);
        value = _given[at].Value;
        return true;
    }
}
