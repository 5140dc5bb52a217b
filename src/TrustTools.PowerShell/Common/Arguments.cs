using System.Collections;
using System.Globalization;
using System.Management.Automation;
using System.Net;
using System.Security;
using TrustTools.Text;

namespace TrustTools.PowerShell;

/// <summary>
/// Turns what scripts pass into plain values. Failures name the parameter and the type, never the value.
/// </summary>
internal static class Arguments
{
    /// <summary>The .NET object inside a PSObject; a custom object has none and stays as it is.</summary>
    public static object? Unwrap(object? value) =>
        value switch
        {
            PSObject wrapper when wrapper == System.Management.Automation.Internal.AutomationNull.Value => null,
            PSObject { BaseObject: not PSCustomObject } wrapper => wrapper.BaseObject,
            _ => value,
        };

    public static bool IsList(object? value) => Unwrap(value) is IEnumerable and not (string or byte[] or IDictionary);

    /// <summary>The items of a list, or the value itself as the only item.</summary>
    public static IEnumerable<object?> Items(object? value) =>
        IsList(value) ? ((IEnumerable)Unwrap(value)!).Cast<object?>() : [value];

    /// <summary>
    /// Whether the value is what remoting, a job or Import-Clixml leaves of a <typeparamref name="T"/>.
    /// </summary>
    public static bool IsDeserialized<T>(object? value) =>
        value is PSObject wrapper && wrapper.TypeNames.Contains("Deserialized." + typeof(T).FullName);

    /// <summary>Whether the value is one line that Get-Content read.</summary>
    public static bool IsLineOfFile(object? value) =>
        value is PSObject { BaseObject: string text } line
        && !text.Contains('\n')
        && line.Properties["ReadCount"] is not null;

    /// <summary>A blank line of a file is no request.</summary>
    public static bool IsBlankLineOfFile(object? value) =>
        IsLineOfFile(value) && string.IsNullOrWhiteSpace(value!.ToString());

    public static string Reveal(SecureString secret) => new NetworkCredential("", secret).Password;

    public static SecureString Conceal(string text)
    {
        var secret = new SecureString();
        foreach (var c in text)
        {
            secret.AppendChar(c);
        }

        secret.MakeReadOnly();
        return secret;
    }

    /// <summary>
    /// Text, with an array of lines joined by newlines: spaces would let a comment swallow the lines after it.
    /// </summary>
    public static string Text(object? value, string parameter) => string.Join('\n', Strings(value, parameter));

    public static string[] Strings(object? value, string parameter) =>
        [.. Items(value).Select(item => Unwrap(item) as string ?? throw WrongType(parameter, "text", item))];

    /// <summary>Paths given as text or as the objects of Get-Item and Resolve-Path.</summary>
    public static string[] Paths(object? value, string parameter)
    {
        var paths = Items(value).Select(item => Path(item, parameter)).ToArray();
        return paths.Length > 0
            ? paths
            : throw TrustException.InvalidArgument($"-{parameter} needs a path, but was given an empty list.");
    }

    /// <summary>The entries of a hashtable, or the properties of an object; null when the value is neither.</summary>
    public static IEnumerable<(string Name, object? Value)>? TryEntries(object? value) =>
        Unwrap(value) switch
        {
            IDictionary table => table
                .Keys.Cast<object>()
                .Select(key => (Convert.ToString(Unwrap(key), CultureInfo.InvariantCulture) ?? "", table[key])),
            null or string or ValueType or IEnumerable or ScriptBlock => null,
            _ => PSObject
                .AsPSObject(value)
                .Properties.Where(property => property.IsGettable)
                .Select(property => (property.Name, (object?)property.Value)),
        };

    public static IEnumerable<(string Name, object? Value)> Entries(object? value, string parameter) =>
        TryEntries(value) ?? throw WrongType(parameter, "a hashtable", value);

    /// <summary>One entry of a hashtable or property of an object, without reading the others.</summary>
    public static bool TryGetMember(object? source, string name, out object? value)
    {
        if (Unwrap(source) is IDictionary table)
        {
            var key = table.Contains(name)
                ? name
                : table
                    .Keys.OfType<string>()
                    .FirstOrDefault(key => key.Equals(name, StringComparison.OrdinalIgnoreCase));
            value = key is null ? null : table[key];
            return key is not null;
        }

        var property = source is null ? null : PSObject.AsPSObject(source).Properties[name];
        value = property?.Value;
        return property is not null;
    }

    public static long Integer(object? value, string parameter, long minimum, long maximum)
    {
        var plain = Unwrap(value);
        var text = plain is IConvertible and not bool ? Convert.ToString(plain, CultureInfo.InvariantCulture) : null;
        var isWhole = long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var number);
        if (!isWhole || number < minimum || number > maximum)
        {
            throw TrustException.InvalidArgument(
                $"-{parameter} needs a whole number from {Display.Number(minimum)} to {Display.Number(maximum)}."
            );
        }

        return number;
    }

    public static T Choice<T>(object? value, string parameter)
        where T : struct, Enum
    {
        var given = Unwrap(value)?.ToString();
        var names = Enum.GetNames<T>();
        var match = Array.Find(names, name => name.Equals(given, StringComparison.OrdinalIgnoreCase));
        return match is null
            ? throw TrustException.InvalidArgument($"-{parameter} must be {Display.List(names, "or")}.")
            : Enum.Parse<T>(match);
    }

    public static TrustException WrongType(string parameter, string expected, object? given) =>
        TrustException.InvalidArgument($"-{parameter} needs {expected}, but was given {Describe(given)}.");

    public static string Describe(object? value) =>
        Unwrap(value) switch
        {
            null => "$null",
            "" => "an empty string",
            PSObject => "a custom object",
            var plain => $"a value of type {plain.GetType().Name}",
        };

    private static string Path(object? value, string parameter) =>
        Unwrap(value) switch
        {
            string { Length: > 0 } path => path,
            FileSystemInfo file => file.FullName,
            PathInfo path => path.Path,
            _ => throw WrongType(parameter, "a path", value),
        };
}
