using System.Collections;
using System.Collections.Specialized;
using System.Management.Automation;
using TrustTools.Declarations;

namespace TrustTools.PowerShell;

/// <summary>
/// Reads the tables in which scripts already hold a request: bound parameters, CSV rows and query strings.
/// </summary>
internal static class RequestTables
{
    // PowerShell adds these to $PSBoundParameters by itself. ProgressAction is newer than the library that we build
    // against.
    private static readonly HashSet<string> CommonParameters = new(
        [.. Cmdlet.CommonParameters, .. Cmdlet.OptionalCommonParameters, "ProgressAction"],
        StringComparer.OrdinalIgnoreCase
    );

    public static bool IsQueryString(object? value) => Arguments.Unwrap(value) is NameValueCollection;

    /// <summary>The one table that was given, or each of a list.</summary>
    public static IEnumerable<object?> Each(object? tables) =>
        IsQueryString(tables) ? [tables] : Arguments.Items(tables);

    /// <summary>
    /// Import-Csv gives null for an empty last cell. In a hashtable, null is more likely a misspelt variable, and must
    /// not pass for a value that was left out.
    /// </summary>
    public static bool IsEmptyCell(object? table, object? value) =>
        Arguments.Unwrap(value) is null && Arguments.Unwrap(table) is not (IDictionary or NameValueCollection);

    /// <summary>The entries of one table. A name that a query string repeats has an array of its values.</summary>
    public static IEnumerable<(string Name, object? Value)> Entries(object? table, string parameter)
    {
        if (Arguments.Unwrap(table) is not NameValueCollection query)
        {
            return Arguments.Entries(table, parameter);
        }

        // A field without '=' has no name, and so is never declared.
        return query.AllKeys.Select(name => (name ?? "", ValuesOf(query, name)));
    }

    /// <summary>
    /// Whether the name is a common parameter, such as Verbose, that the policy does not claim for itself.
    /// </summary>
    public static bool IsIgnored(string name, Declaration declaration) =>
        CommonParameters.Contains(name) && declaration.Find(name) is null;

    private static object? ValuesOf(NameValueCollection query, string? name)
    {
        var values = query.GetValues(name);
        return values is [var only] ? only : values;
    }
}
