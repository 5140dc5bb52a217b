using TrustTools.KeyNote.Evaluation;
using TrustTools.KeyNote.Model;

namespace TrustTools.KeyNote;

/// <summary>One assertion on the delegation path that gave a decision its value.</summary>
public sealed class KeyNoteProofStep
{
    private readonly Clause[] _clauses;

    internal KeyNoteProofStep(Link link, Principal[] licensees, Clause[] clauses, string value)
    {
        Link = link;
        Principals = licensees;
        _clauses = clauses;
        Value = value;
    }

    public string Authorizer => Link.Authorizer.Name;

    /// <summary>The principals that satisfied the Licensees field; empty when the field is absent.</summary>
    public string[] Licensees => Array.ConvertAll(Principals, principal => principal.Name);

    /// <summary>
    /// The clause that gave the value, after the tests around it; null when there is no Conditions field.
    /// </summary>
    public string? Clause => _clauses.Length == 0 ? null : string.Join(" -> ", _clauses.Select(Quote));

    /// <summary>The value that the authorizer gives through this assertion.</summary>
    public string Value { get; }

    /// <summary>Null for trusted policy.</summary>
    public string? SignatureAlgorithm => Link.IsTrusted ? null : Link.Assertion.Signature!.Split(':')[0];

    public string? Path => Link.Assertion.Span.Source.Path;

    public int Line => Link.Assertion.Line;

    internal Link Link { get; }

    internal Principal[] Principals { get; }

    public override string ToString() =>
        $"{Link.Authorizer} -> {(Principals.Length == 0 ? "anyone" : string.Join(", ", Principals.AsEnumerable()))}"
        + (Clause is null ? "" : $" if {Clause}");

    private static string Quote(Clause clause) =>
        Assertion.Quote(clause.Inner is null ? clause.Span : clause.Test.Span);
}
