using System.Management.Automation;
using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Evaluation;

namespace TrustTools.PowerShell;

/// <summary>Offers script blocks to Datalog as <c>.extern::name()</c>.</summary>
internal static class HostFunctions
{
    public static Dictionary<string, HostFunction> From(object? table) =>
        Arguments.Entries(table, "Function").ToDictionary(entry => entry.Name, entry => Wrap(entry.Value));

    private static HostFunction Wrap(object? value)
    {
        if (Arguments.Unwrap(value) is not ScriptBlock script)
        {
            throw Arguments.WrongType("Function", "a script block for each name", value);
        }

        return (receiver, argument) => Call(script, argument is null ? [receiver] : [receiver, argument]);
    }

    private static Term Call(ScriptBlock script, Term[] arguments) =>
        Callback.Invoke(script, Array.ConvertAll(arguments, TermConversion.ToValue)) switch
        {
            [] => throw TrustException.InvalidArgument("it returned nothing"),
            [var only] => TermConversion.ToTerm(only, "Its result"),

            // Stray output would otherwise turn a Boolean into an array, and disarm a deny policy that compares it.
            var several => throw TrustException.InvalidArgument(
                $"it returned {several.Length} values; to return an array, put a comma before it"
            ),
        };
}
