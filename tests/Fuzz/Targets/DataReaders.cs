#nullable enable
using System.Text;
using TrustTools.Auditing;
using TrustTools.PowerShell;
using TrustTools.Qcm.Data;
using TrustTools.Testing.Auditing;

namespace TrustTools.Fuzz;

internal static class DataReaders
{
    public static Reader[] Files() =>
        [
            DataFile(
                "csv",
                $"name,serial\r\nann,1\r\n\"b,\"\"o\"\"\n\", true\r\n{Samples.Key.PublicKey},-02\r\n",
                "#TYPE x\nid\n1\n\n",
                "sep=;\na;b\n1;2",
                "\uFEFFa\tb\né\t2\n"
            ),
            DataFile(
                "json",
                $$"""[1, "2", true, ["a", -3], {"k": "{{Samples.P256Key.PublicKey}}", "n": [["\u00e9"], "false"]}]""",
                """{"a": 1}""",
                "[]"
            ),
        ];

    public static Reader[] Audit() =>
        [
            new("log", ReadLog, () => Samples.Files("tests/Data/audit", "*.jsonl")),
            Reader.OfText("line", Replay, () =>
                [
                    .. Samples
                        .Texts("tests/Data/audit", "*.jsonl")
                        .SelectMany(log => log.Split('\n', StringSplitOptions.RemoveEmptyEntries)),
                    $$$"""{"version":1,"label":"a","request":{"blocks":[{"datalog":"","externalKey":"k"}],"facts":"","parameters":{"a":"[1]","k":"{{{Samples.Key.PublicKey}}}"} }}""",
                ]
            ),
            Reader.OfText(
                "time",
                text => TimeArguments.After(TimeArguments.Moment(text, "Time"), TimeSpan.FromHours(1)),
                () =>
                    [
                        "2030-01-31T08:00:00.1234567+14:00",
                        "9999-12-31 22:59Z",
                        "0001-01-01",
                        "0001-01-01T00:00:00-01:00",
                    ]
            ),
            Reader.OfText(
                "duration",
                text => TimeArguments.After(Samples.Now, TimeArguments.Duration(text, "ExpiresIn")),
                () => ["90s", " 15m", "8H", "10675199d", "999999999999ms", "922337203685s"]
            ),
        ];

    private static Reader DataFile(string extension, params string[] seeds) =>
        new(
            extension,
            content =>
            {
                var source = new FileSource(Samples.Write(Samples.Folder("data"), $"rows.{extension}", content));
                Expect.Try(() => source.Read(isNegative: true));
                _ = source.Read(isNegative: false).ToString();
            },
            () => seeds.Select(Encoding.UTF8.GetBytes)
        );

    private static void ReadLog(byte[] content)
    {
        foreach (var (_, line) in AuditLog.ReadLines(Samples.Write(Samples.Folder("audit"), "log.jsonl", content)))
        {
            Replay(line);
        }
    }

    private static void Replay(string line)
    {
        var request = AuditLog.Parse(line).Request ?? new AuditRequest();
        foreach (var engine in KnownEngines.Set.All)
        {
            Expect.Try(() => engine.Replay(request));
        }
    }
}
