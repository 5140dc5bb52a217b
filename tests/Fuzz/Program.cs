using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using SharpFuzz;
using TrustTools.Fuzz;

// Under afl-fuzz, instrumented code can run only inside the callback: the coverage map does not exist before.
switch (args)
{
    case ["list"]:
        Array.ForEach(Target.All, target => Console.WriteLine(target.Name));
        return 0;
    case ["seeds", var name, var folder]:
        WriteSeeds(Target.Named(name), folder);
        return 0;
    case ["fuzz", var name]:
        Fuzzer.OutOfProcess.Run(stream =>
        {
            using var input = new MemoryStream();
            stream.CopyTo(input);
            var (reader, content) = Target.Named(name).Select(input.ToArray());
            reader.Accepts(content);
        });
        return 0;
    case ["replay", var name, .. var files]:
        return
            Array.FindAll(files, file =>
                Target.Named(name).Select(File.ReadAllBytes(file)) is var (reader, content)
                && !Survives(reader, content, file, maxSeconds: 10)
            )
                is []
            ? 0
            : 1;
    case ["stretch", var name, var count, var folder]:
        return Mutate(Target.Named(name), count, folder, (mutator, reader) =>
            mutator.Stretched(length: 200_000, reader.Accepts)
        );
    case ["mutate", var name, var count, var folder]:
        return Mutate(Target.Named(name), count, folder, (mutator, _) => mutator.Changed());
    default:
        Console.Error.WriteLine(
            "Usage: list | seeds <target> <folder> | fuzz <target> | replay <target> <file>... | (mutate | stretch) <target> <count> <folder>"
        );
        return 2;
}

static void WriteSeeds(Target target, string folder)
{
    var seeds = target
        .Readers.SelectMany((reader, index) => target.Seeds(reader).Select(seed => (byte[])[(byte)index, .. seed]))
        .ToArray();
    var scripts = target.Readers.SelectMany(
        (reader, index) =>
            target
                .Seeds(reader)
                .Take(256)
                .Select((_, seed) => new[] { (byte)(Target.Scripted + index), (byte)seed, (byte)index, (byte)seed })
    );
    var inputs = Directory.CreateDirectory(Path.Combine(folder, "seeds")).FullName;
    foreach (var (index, seed) in seeds.Concat(scripts).Index())
    {
        File.WriteAllBytes(Path.Combine(inputs, $"{index}"), seed);
    }

    // Comparisons of strings happen inside the framework, where coverage cannot lead the way to a keyword.
    var words = seeds
        .SelectMany(seed =>
            Regex
                .Matches(
                    Encoding.Latin1.GetString(seed),
                    @"[A-Za-z_][A-Za-z_-]{1,19}[:(]?|-?[0-9]{5,20}|[!-/:-@\[-^{-~]{2,3}"
                )
                .Select(word => word.Value)
                .Distinct()
        )
        .CountBy(word => word)
        .OrderByDescending(word => word.Value)
        .Take(400);
    File.WriteAllLines(
        Path.Combine(folder, "dictionary"),
        words.Select(word => $"\"{word.Key.Replace(@"\", @"\\").Replace("\"", "\\\"")}\"").Prepend("\"\\x1e\"")
    );
}

// Each input is saved before it runs, since a stack overflow or a hang leaves no other trace of it.
static int Mutate(Target target, string count, string folder, Func<Mutator, Reader, IEnumerable<byte[]>> mutate)
{
    var (current, failures) = (Path.Combine(Directory.CreateDirectory(folder).FullName, "current"), 0);
    using var record = File.OpenHandle(
        current,
        FileMode.Create,
        FileAccess.Write,
        FileShare.Read,
        FileOptions.DeleteOnClose
    );
    foreach (var (index, reader) in target.Readers.Index())
    {
        // The seeds get the code compiled, which would otherwise count against the first inputs.
        var seeds = target.Seeds(reader);
        reader.FindFailures(seeds);
        foreach (
            var (number, input) in mutate(new Mutator(seeds), reader)
                .Take(int.Parse(count, CultureInfo.InvariantCulture) / target.Readers.Length)
                .Index()
        )
        {
            RandomAccess.Write(record, [(byte)index, .. input], 0);
            RandomAccess.SetLength(record, input.Length + 1);
            failures += Survives(reader, input, Path.Combine(folder, $"{reader.Name}-{number}"), maxSeconds: 2) ? 0 : 1;
        }
    }

    return failures == 0 ? 0 : 1;
}

static bool Survives(Reader reader, byte[] input, string file, double maxSeconds)
{
    var before = Environment.CpuUsage.TotalTime;
    var failures = reader.FindFailures([input]);
    var seconds = (Environment.CpuUsage.TotalTime - before).TotalSeconds;
    var problem =
        failures is [var (_, error)] ? error.ToString()
        : seconds > maxSeconds ? $"It took {seconds:0.0} s of processor time."
        : null;
    if (problem is not null)
    {
        File.WriteAllBytes($"{file}.input", input);
        Console.WriteLine($"{file}.input ({reader.Name})\n{problem}\n");
    }

    return problem is null;
}
