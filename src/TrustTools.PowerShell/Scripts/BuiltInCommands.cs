using System.Collections.Frozen;

namespace TrustTools.PowerShell.Scripts;

/// <summary>What the analyzer knows of PowerShell's own commands.</summary>
internal static class BuiltInCommands
{
    private static readonly FrozenDictionary<string, string> Aliases = new Dictionary<string, string>
    {
        ["select"] = "Select-Object",
        ["?"] = "Where-Object",
        ["where"] = "Where-Object",
        ["%"] = "ForEach-Object",
        ["foreach"] = "ForEach-Object",
        ["sort"] = "Sort-Object",
        ["tee"] = "Tee-Object",
        ["measure"] = "Measure-Object",
        ["group"] = "Group-Object",
        ["fl"] = "Format-List",
        ["ft"] = "Format-Table",
        ["fw"] = "Format-Wide",
        ["echo"] = "Write-Output",
        ["write"] = "Write-Output",
        ["gc"] = "Get-Content",
        ["cat"] = "Get-Content",
        ["type"] = "Get-Content",
        ["gci"] = "Get-ChildItem",
        ["dir"] = "Get-ChildItem",
        ["ls"] = "Get-ChildItem",
        ["ipcsv"] = "Import-Csv",
        ["ni"] = "New-Item",
        ["md"] = "New-Item",
        ["mkdir"] = "New-Item",
        ["icm"] = "Invoke-Command",
        ["irm"] = "Invoke-RestMethod",
        ["iwr"] = "Invoke-WebRequest",
        ["oh"] = "Out-Host",
        ["sal"] = "Set-Alias",
        ["nal"] = "New-Alias",
    }.ToFrozenDictionary(StringComparer.OrdinalIgnoreCase);

    public static string Resolve(string name) => Aliases.GetValueOrDefault(name, name);

    public static List<Formal> Parameters(string command) =>
        command.ToUpperInvariant() switch
        {
            "SELECT-OBJECT" =>
            [
                Positional("Property"),
                .. Named("InputObject", "ExpandProperty", "ExcludeProperty", "First", "Last"),
            ],
            "WHERE-OBJECT" => [Positional("Property"), Positional("Value"), .. WhereOperators()],
            "FOREACH-OBJECT" => [Positional("Process"), .. Named("MemberName", "Parallel")],
            "CONVERTTO-JSON" =>
            [
                Positional("InputObject"),
                Switch("Compress"),
                Switch("AsArray"),
                Switch("EnumsAsStrings"),
            ],
            "WRITE-OUTPUT" => [Positional("InputObject"), Switch("NoEnumerate")],
            "SET-ALIAS" or "NEW-ALIAS" => [Positional("Name"), Positional("Value")],
            "GET-CONTENT" => [Switch("Raw"), .. Named("TotalCount", "First", "Head", "Tail")],
            "NEW-OBJECT" => [Positional("TypeName"), .. Named("Property")],
            _ => [Switch("PassThru")],
        };

    /// <summary>Whether it only shows or records what it is given.</summary>
    public static bool Reports(string command) =>
        (Verb(command).Is("Write", "Out", "Format", "Export", "Measure", "Group") && !command.Is("Write-Output"))
        || command.Is("Add-Content", "ConvertTo-Csv", "ConvertTo-Json", "ConvertTo-Html", "Should");

    /// <summary>Whether it writes a message for a person, and nothing that the script can act on.</summary>
    public static bool WritesMessage(string command) =>
        command.Is("Write-Host", "Write-Verbose", "Write-Information", "Write-Debug", "Write-Warning");

    /// <summary>Whether it turns a denial into an object or text, either of which is true.</summary>
    public static bool Describes(string command) =>
        Verb(command).Is("Format", "ConvertTo")
        || command.Is("Out-String", "Join-String", "Measure-Object", "Group-Object", "Get-Member");

    /// <summary>Whether it is known to write to the pipeline.</summary>
    public static bool Writes(string command) =>
        Verb(command).Is("Get")
        || Describes(command)
        || command.Is("Write-Output", "New-Item", "New-Object", "New-Guid", "New-TemporaryFile", "Import-Csv")
        || command.Is("Test-Path", "Join-Path", "Select-Object", "Tee-Object", "Invoke-WebRequest", "Invoke-RestMethod")
        || command.Is("Start-Transcript", "Stop-Transcript", "Start-Job");

    private static string Verb(string command) => command.Split('-')[0];

    private static Formal Positional(string name) => new(name, IsPositional: true, IsSwitch: false);

    private static Formal Switch(string name) => new(name, IsPositional: false, IsSwitch: true);

    private static IEnumerable<Formal> Named(params string[] names) =>
        names.Select(name => new Formal(name, IsPositional: false, IsSwitch: false));

    private static IEnumerable<Formal> WhereOperators() =>
        OutcomeTest.Operators.SelectMany(name => new[] { name, "c" + name, "i" + name }).Append("Not").Select(Switch);
}
