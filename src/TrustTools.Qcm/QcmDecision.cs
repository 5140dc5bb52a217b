using TrustTools.Decisions;
using TrustTools.Limits;
using TrustTools.Qcm.Evaluation;
using TrustTools.Qcm.Model;
using TrustTools.Qcm.Syntax;
using TrustTools.Revocation;
using TrustTools.Text;

namespace TrustTools.Qcm;

/// <summary>Whether a value has been shown to be in a positive set.</summary>
internal sealed class QcmDecision : Decision
{
    private QcmDecision(Value value, Closed set, QuerySettings settings, QcmResult result)
        : base(result.Value.Contains(value) ? Outcome.Allowed : result.Round.Revoked is null ? Outcome.Denied : Outcome.Revoked, () => Explain(value, set, result)) =>
        (Sought, Set, Settings, Result) = (value, set, settings, result);

    public Value Sought { get; }

    public Closed Set { get; }

    public QuerySettings Settings { get; }

    public QcmResult Result { get; }

    public override IEnumerable<TrustLocation> Locations
    {
        get
        {
            var definitions = Settings.Program.Definitions.Values.ToDictionary(definition => definition.Span);
            return from seen in Observations
                   let definition = definitions.GetValueOrDefault(seen.Span)
                   orderby (definition?.Name.IsNegative == true ? !seen.Held : seen.Held) != Allowed
                   select new TrustLocation(seen.Span, definition is null ? seen.Held ? "let it through" : "kept it out" : seen.Held ? "has a match" : "has no match");
        }
    }

    public override IEnumerable<PolicyPart> Parts => Settings.Program.Definitions.Values.SelectMany(PartsOf);

    public override IEnumerable<Observation> Observations => Result.Round.Observations;

    /// <summary>A set that is only written out is data, like a fact, and has no parts.</summary>
    public static IEnumerable<PolicyPart> PartsOf(Definition definition) => definition.Value.Body is Literal ? [] : definition.Value.Body.Descendants()
        .SelectMany(part => part switch
        {
            Comprehension comprehension => comprehension.Qualifiers.OfType<Guard>().Where(guard => guard.Kind == GuardKind.NotIn).Select(guard => guard.Span),
            SetChain chain => chain.Parts.Where(link => link is (true, NameReference)).Select(link => link.Operand.Span),
            _ => [],
        })
        .Select(span => new PolicyPart(span, nameof(Guard))).Prepend(new PolicyPart(definition.Span, nameof(Definition)));

    /// <summary>Being in an upper bound shows nothing, so a negative set cannot be tested.</summary>
    public static void RequirePositive(Closed set)
    {
        if (Polarity.Infer(set))
        {
            throw set.Body.Span.Error(Polarity.ErrorId, "this set is negative, so membership in it can never be shown", "To show that a value is not in it, test the set cmpl{} except CRL-.");
        }
    }

    public static Decision Reach(Value value, Closed set, QuerySettings settings)
    {
        try
        {
            return settings.Revocation?.Find([.. value.Keys.Select(RevocationId.Of)], settings.Now) is [var entry, ..]
                ? new Decision(Outcome.Revoked, $"the key that is asked about {entry}")
                : new QcmDecision(value, set, settings, QcmResult.Of(set, settings, value));
        }
        catch (TrustException error) when (error is LimitExceededException or RevocationUnknownException)
        {
            return new Decision(Outcome.Error, error.Summary);
        }
    }

    private static string Explain(Value value, Closed set, QcmResult result)
    {
        var printer = new QcmPrinter(result.Keys, isForPeople: true);
        var (element, name, round) = (printer.Print(value), Display.Shorten(set.Body.Span.Text, 80), result.Round);
        if (result.Value.Contains(value))
        {
            return $"{element} is in {name}" + (round.ValidUntil is { } until ? $", on the word of {Display.List(round.ReliedOn.Select(printer.Print))} until {Display.Time(until)}" : "");
        }

        var exclusion = round.Exclusion is var (excluded, list, guard)
            ? $": {printer.Print(excluded)} {(round.IsInexact ? "is not cleared by" : "is in")} {Display.Shorten(list is NameReference { Owner: null } local ? local.Name.ToString() : printer.Print(list), 80)}"
                + (guard.Source.Path is null ? "" : $" ({SourceText.Place(guard.Source.Path, guard.Line)})")
            : "";
        return round.Revoked is { } revoked ? $"{element} is not shown to be in {name}: {revoked}"
            : result.Missing.Length > 0 ? $"{element} is not shown to be in {name}, for lack of {string.Join("; and of ", result.Missing.Take(3))}" + (result.Missing.Length > 3 ? $"; and of {result.Missing.Length - 3} more" : "")
            : $"{element} is not {(round.IsInexact ? "shown to be " : "")}in {name}{exclusion}";
    }
}
