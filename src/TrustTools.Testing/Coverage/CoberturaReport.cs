using System.Xml.Linq;
using TrustTools.Decisions;

namespace TrustTools.Testing.Coverage;

/// <summary>
/// Coverage as Cobertura XML. A line is hit when all its items are covered; holding and failing are an item's two
/// branches.
/// </summary>
internal static class CoberturaReport
{
    /// <param name="root">The folder that file names are relative to.</param>
    public static string Write(TrustCoverageReport report, string root, DateTimeOffset now) =>
        "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n"
        + new XElement(
            "coverage",
            Rates(report.Items),
            new XAttribute("lines-covered", Lines(report.Items).Count(IsHit)),
            new XAttribute("lines-valid", Lines(report.Items).Length),
            new XAttribute("branches-covered", Branches(report.Items)),
            new XAttribute("branches-valid", 2 * report.Total),
            new XAttribute("version", "1"),
            new XAttribute("timestamp", now.ToUnixTimeSeconds()),
            new XElement("sources", new XElement("source", root)),
            new XElement(
                "packages",
                new XElement(
                    "package",
                    new XAttribute("name", "policies"),
                    Rates(report.Items),
                    new XElement("classes", report.Files.Select(file => Class(file, root)))
                )
            )
        )
        + "\n";

    private static XElement Class(TrustCoverageFile file, string root)
    {
        var name = Text.Display.Printable(
            Path.GetRelativePath(root, file.Path).Replace(Path.DirectorySeparatorChar, '/')
        );
        return new XElement(
            "class",
            new XAttribute("name", name),
            new XAttribute("filename", name),
            Rates(file.Items),
            new XElement("methods"),
            new XElement("lines", Lines(file.Items).Select(Line))
        );
    }

    private static XElement Line(TrustCoverageItem[] items) =>
        new(
            "line",
            new XAttribute("number", items[0].Line),
            new XAttribute("hits", IsHit(items) ? items.Sum(item => item.Held + item.Failed) : 0),
            new XAttribute("branch", true),
            new XAttribute(
                "condition-coverage",
                $"{50 * Branches(items) / items.Length}% ({Branches(items)}/{2 * items.Length})"
            )
        );

    private static XAttribute[] Rates(TrustCoverageItem[] items) =>
        [
            new("line-rate", Rate(Lines(items).Count(IsHit), Lines(items).Length)),
            new("branch-rate", Rate(Branches(items), 2 * items.Length)),
            new("complexity", 0),
        ];

    private static double Rate(int part, int whole) => whole == 0 ? 0 : Math.Round((double)part / whole, 4);

    private static TrustCoverageItem[][] Lines(TrustCoverageItem[] items) =>
        [.. items.GroupBy(item => (item.Path, item.Line)).Select(line => line.ToArray())];

    private static bool IsHit(TrustCoverageItem[] line) => line.All(item => item.Covered);

    private static int Branches(TrustCoverageItem[] items) =>
        items.Sum(item => item.Covered ? 2 : Math.Min(1, item.Held + item.Failed));
}
