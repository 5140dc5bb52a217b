using TrustTools.Benchmarks;

var suites = new Dictionary<string, Action>(StringComparer.OrdinalIgnoreCase)
{
    ["biscuit"] = BiscuitBenchmarks.Run,
    ["keynote"] = KeyNoteBenchmarks.Run,
    ["policy"] = PolicyBenchmarks.Run,
    ["revocation"] = RevocationBenchmarks.Run,
};

if (args.FirstOrDefault(name => !suites.ContainsKey(name)) is { } unknown)
{
    Console.Error.WriteLine($"There is no suite '{unknown}'. The suites are: {string.Join(", ", suites.Keys)}.");
    return 1;
}

foreach (var name in args.Length > 0 ? args : [.. suites.Keys])
{
    Console.WriteLine($"## {name}");
    suites[name]();
}

return 0;
