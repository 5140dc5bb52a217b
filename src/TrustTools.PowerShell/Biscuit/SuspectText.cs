using System.Globalization;
using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Doubts;

namespace TrustTools.PowerShell;

/// <summary>Text that is what a missing value or a wrong encoding leaves behind.</summary>
internal static class SuspectText
{
    /// <summary>Follows the name of the value.</summary>
    public const string Damage =
        "holds U+FFFD, the mark of a character that could not be decoded. Read its file with the right -Encoding.";

    public static bool IsBlank(string text) =>
        text.All(c =>
            char.IsWhiteSpace(c) || char.GetUnicodeCategory(c) is UnicodeCategory.Format or UnicodeCategory.Control
        );

    public static bool IsDamaged(string text) => text.Contains('\uFFFD');

    /// <param name="what">Names the value, as the subject of a sentence.</param>
    public static IEnumerable<BiscuitWarning> FindDamage(Term value, string what) =>
        Scalars.In(value).OfType<StringTerm>().Any(text => IsDamaged(text.Value))
            ? [new BiscuitWarning($"damaged: {what}", $"{what} {Damage}")]
            : [];

    /// <param name="what">Names the value, as the subject of a sentence.</param>
    public static IEnumerable<BiscuitWarning> FindBlank(Term value, string what) =>
        value is StringTerm text && IsBlank(text.Value)
            ? [new BiscuitWarning($"blank: {what}", $"{what} is blank. Check that its variable or cell has a value.")]
            : [];

    public static IEnumerable<BiscuitWarning> FindDamage(IEnumerable<Predicate> facts) => Find(facts, FindDamage);

    /// <summary>A blank among several terms is usually an optional column, and is let be.</summary>
    public static IEnumerable<BiscuitWarning> FindBlank(IEnumerable<Predicate> facts) =>
        Find(facts.Where(fact => fact.Terms.Length == 1), FindBlank);

    private static IEnumerable<BiscuitWarning> Find(
        IEnumerable<Predicate> facts,
        Func<Term, string, IEnumerable<BiscuitWarning>> find
    )
    {
        foreach (var named in facts.GroupBy(fact => fact.Name))
        {
            var what = $"The fact '{named.Key}'";
            var warning = named.SelectMany(fact => fact.Terms).SelectMany(term => find(term, what)).FirstOrDefault();
            if (warning is not null)
            {
                yield return warning;
            }
        }
    }
}
