using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Syntax;
using TrustTools.Declarations;
using TrustTools.Text;

namespace TrustTools.Biscuit.Declarations;

/// <summary>Declarations as Datalog has them.</summary>
internal static class DatalogDeclarations
{
    public const string CommentMark = "//";

    /// <summary>Every request line implies it, and a verifier supplies it unless the caller does.</summary>
    public static readonly DeclaredName Time = new(
        Supplier.Request,
        "time",
        [new DeclaredType(DeclaredKind.Date)],
        Occurrence.AtMostOne
    );

    private static readonly DeclarationDialect Dialect = new(
        HasFacts: true,
        [
            DeclaredKind.String,
            DeclaredKind.Integer,
            DeclaredKind.Date,
            DeclaredKind.Bool,
            DeclaredKind.Bytes,
            DeclaredKind.Any,
        ]
    );

    /// <summary>Null when no comment is a declaration.</summary>
    public static Declaration? Parse(IReadOnlyList<ClassifiedComment> comments)
    {
        var lines = comments.Where(comment => comment.Form == CommentForm.Declaration).Select(comment => comment.Span);
        var declaration = DeclarationParser.Parse(lines, Dialect);
        RefuseLookAlikes(comments, isDeclared: declaration is not null);
        if (
            declaration?.Find(Time.Name) is { } time
            && time is not { Supplier: Supplier.Request, Name: "time", Terms: [{ Kind: DeclaredKind.Date }] }
        )
        {
            throw time.Span!.Value.Error(
                Declaration.ErrorId,
                "time is always a date in the request",
                "Leave it out: every request line implies it."
            );
        }

        return declaration;
    }

    /// <summary>
    /// The entry for a name in any letter case, the implied one for time included; null when there is none.
    /// </summary>
    public static DeclaredName? Find(Declaration declaration, string name) =>
        declaration.HasRequestLine && name.Equals(Time.Name, StringComparison.OrdinalIgnoreCase)
            ? Time
            : declaration.Find(name);

    public static bool Admits(DeclaredType type, Term term) =>
        (type.Kind, term) switch
        {
            (DeclaredKind.Any, _) => true,
            (DeclaredKind.String, StringTerm text) => type.Lists(text.Value),
            (DeclaredKind.Integer, IntegerTerm integer) => type.Values is null || type.Lists(integer.Value),
            (DeclaredKind.Date, DateTerm) or (DeclaredKind.Bool, BoolTerm) or (DeclaredKind.Bytes, BytesTerm) => true,
            _ => false,
        };

    /// <summary>Why a fact is not as declared, worded to follow "has"; null when it is.</summary>
    public static string? FindMismatch(DeclaredName declared, Predicate fact)
    {
        if (fact.Terms.Length != declared.Terms.Length)
        {
            return $"{DatalogPrinter.Brief(fact)}, but {declared.Name} must have {Display.Count(declared.Terms.Length, "term")}";
        }

        for (var i = 0; i < fact.Terms.Length; i++)
        {
            if (!Admits(declared.Terms[i], fact.Terms[i]))
            {
                var what = fact.Terms.Length == 1 ? declared.Name : $"term {i + 1} of {declared.Name}";
                return $"{DatalogPrinter.Brief(fact)}, but {what} must be {declared.Terms[i].Expectation}";
            }
        }

        return null;
    }

    /// <summary>
    /// The first fault in all the facts of one name, worded to follow "has"; null when there is none.
    /// </summary>
    public static string? FindFault(DeclaredName declared, IReadOnlyList<Predicate> facts)
    {
        for (var i = 0; i < facts.Count; i++)
        {
            if (FindMismatch(declared, facts[i]) is { } mismatch)
            {
                return mismatch;
            }
        }

        // A fact that is stated twice is one fact.
        var mayRepeat = facts.Count > 1 && declared.Occurrence != Occurrence.AnyNumber;
        return declared.FindMiscount(
            mayRepeat ? facts.DistinctBy(fact => new ArrayTerm(fact.Terms)).Count() : facts.Count
        );
    }

    // A policy with no declaration at all may well describe its request in a remark.
    private static void RefuseLookAlikes(IReadOnlyList<ClassifiedComment> comments, bool isDeclared)
    {
        foreach (var (comment, form) in comments)
        {
            if (form == CommentForm.Buried || (form == CommentForm.Unmarked && isDeclared))
            {
                throw comment.Error(
                    Declaration.ErrorId,
                    "this comment looks like a declaration, but would not count as one",
                    "Give each line of a declaration its own comment, starting with trusttools: request or "
                        + "trusttools: token. If it is a remark, reword it."
                );
            }
        }
    }
}
