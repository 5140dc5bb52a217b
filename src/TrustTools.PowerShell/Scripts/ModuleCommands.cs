using System.Management.Automation;
using System.Reflection;

namespace TrustTools.PowerShell.Scripts;

/// <summary>What the analyzer knows of this module's commands, read from the commands themselves.</summary>
internal static class ModuleCommands
{
    private static readonly Dictionary<string, Type> Types = typeof(GuardCmdlet)
        .Assembly.GetExportedTypes()
        .Where(type => type.IsDefined(typeof(CmdletAttribute)))
        .ToDictionary(NameOf, StringComparer.OrdinalIgnoreCase);

    private static readonly HashSet<Type> Deciding = [.. Types.Values.Where(ReturnsDecisions)];

    public static bool Has(string command) => Types.ContainsKey(command);

    public static bool Decides(string command) => Types.TryGetValue(command, out var type) && Deciding.Contains(type);

    public static List<Formal> Parameters(string command)
    {
        var properties = Types.GetValueOrDefault(command)?.GetProperties() ?? [];
        return
        [
            .. from property in properties
            from parameter in property.GetCustomAttributes<ParameterAttribute>().Take(1)
            orderby parameter.Position
            select new Formal(property.Name, parameter.Position >= 0, property.PropertyType == typeof(SwitchParameter))
            {
                TakesPipe = parameter.ValueFromPipeline,
            },
        ];
    }

    private static bool ReturnsDecisions(Type type) =>
        type.IsSubclassOf(typeof(GuardCmdlet))
        && type.GetCustomAttributes<OutputTypeAttribute>()
            .SelectMany(output => output.Type)
            .Any(output => output.Type == typeof(bool));

    private static string NameOf(Type type)
    {
        var cmdlet = type.GetCustomAttribute<CmdletAttribute>()!;
        return $"{cmdlet.VerbName}-{cmdlet.NounName}";
    }
}
