namespace TrustTools.Policy.Model;

/// <summary>
/// What an entity is, which the first letter of its identifier tells. A set of them is what a position admits.
/// </summary>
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

    // How far the bit of a group lies above that of its single.
    private const int GroupShift = 3;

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

    public static Sort OfLetter(char letter)
    {
        var index = Letters.IndexOf(letter);
        return index < 0 ? Sort.None : (Sort)(1 << index);
    }

    /// <summary>The singles and groups that the subject, right or object position of <c>holds</c> admits.</summary>
    public static Sort AtPosition(int position) => ((Sort)(1 << position)).Family();

    public static char Letter(this Sort sort) => Letters[int.Log2((int)sort)];

    public static bool IsGroup(this Sort sort) => (sort & Sort.Groups) != 0;

    /// <summary>The single and the group of the same kind.</summary>
    public static Sort Family(this Sort sort)
    {
        var singles = ((int)sort | ((int)sort >> GroupShift)) & (int)Sort.Singles;
        return (Sort)(singles | (singles << GroupShift));
    }

    public static string Describe(this Sort sorts) =>
        Text.Display.List(
            All.Where(sort => (sorts & sort) != 0).Select(sort => $"{Names[int.Log2((int)sort)]} ({sort.Letter()}...)"),
            "or"
        );
}
