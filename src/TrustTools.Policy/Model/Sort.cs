namespace TrustTools.Policy.Model;

/// <summary>What an entity is, which the first letter of its identifier tells. A set of them is what a position admits.</summary>
[Flags]
internal enum Sort : byte
{
    None = 0,
    Subject = 1,
    Right = 2,
    Object = 4,
    SubjectGroup = 8,
    RightGroup = 16,
    ObjectGroup = 32,
    Singles = Subject | Right | Object,
    Groups = SubjectGroup | RightGroup | ObjectGroup,
}

internal static class Sorts
{
    private const string Letters = "saoSAO";

    private static readonly string[] Names =
    [
        "subject",
        "right",
        "object",
        "subject group",
        "right group",
        "object group",
    ];

    public static IEnumerable<Sort> All => Letters.Select(OfLetter);

    public static Sort OfLetter(char letter) =>
        Letters.IndexOf(letter) is >= 0 and var index ? (Sort)(1 << index) : Sort.None;

    /// <summary>The singles and groups that the subject, right or object position of <c>holds</c> admits.</summary>
    public static Sort AtPosition(int position) => ((Sort)(1 << position)).Family();

    public static char Letter(this Sort sort) => Letters[int.Log2((int)sort)];

    public static bool IsGroup(this Sort sort) => (sort & Sort.Groups) != 0;

    /// <summary>The single and the group of the same kind.</summary>
    public static Sort Family(this Sort sort) => (Sort)((((int)sort | ((int)sort >> 3)) & 7) * 9);

    public static string Describe(this Sort sorts) =>
        Text.Display.List(
            All.Where(sort => (sorts & sort) != 0).Select(sort => $"{Names[int.Log2((int)sort)]} ({sort.Letter()}...)"),
            "or"
        );
}
