using TrustTools.Biscuit.Datalog;
using TrustTools.Text;

namespace TrustTools.Biscuit.Syntax;

/// <summary>Reads the statements of a block, an authorizer or a query.</summary>
internal sealed class DatalogParser
{
    private readonly DatalogScanner _scanner;
    private readonly TermParser _terms;
    private readonly ExpressionParser _expressions;
    private readonly List<Term> _termsSoFar = [];

    private DatalogParser(SourceText source, IParameterSource? parameters)
    {
        _scanner = new DatalogScanner(source);
        _terms = new TermParser(_scanner, parameters);
        _expressions = new ExpressionParser(_scanner, _terms);
    }

    public static DatalogBlock ParseBlock(IReadOnlyList<SourceText> sources, IParameterSource? parameters = null) =>
        Parse(sources, parameters, isAuthorizer: false);

    public static DatalogBlock ParseAuthorizer(
        IReadOnlyList<SourceText> sources,
        IParameterSource? parameters = null
    ) => Parse(sources, parameters, isAuthorizer: true);

    public static Rule ParseRule(SourceText source, IParameterSource? parameters = null)
    {
        var parser = new DatalogParser(source, parameters);
        var head = parser.ParsePredicate();
        parser._scanner.Expect("<-", "A query is a rule, as in found($u) <- user($u).");
        var rule = parser.ParseRuleBody(head);
        parser._scanner.Take(";");
        return parser._scanner.AtEnd ? rule : throw parser._scanner.Expected("the end of the rule");
    }

    private static DatalogBlock Parse(
        IReadOnlyList<SourceText> sources,
        IParameterSource? parameters,
        bool isAuthorizer
    )
    {
        var (facts, statements, scopes) = (new List<Predicate>(), new List<Statement>(), Array.Empty<Scope>());
        foreach (var source in sources)
        {
            var parser = new DatalogParser(source, parameters);
            var scanner = parser._scanner;
            while (!scanner.AtEnd)
            {
                var (start, seesPredicate) = (scanner.Position, scanner.SeesPredicate);
                if (!seesPredicate && scanner.TakeKeyword("trusting"))
                {
                    scopes =
                        !isAuthorizer && facts.Count + statements.Count + scopes.Length == 0
                            ? parser.ParseScopes()
                            : throw scanner.Error(
                                scanner.SpanFrom(start),
                                "a 'trusting' line can only open a token block",
                                "Put the clause at the end of each rule, check or policy that needs it."
                            );
                }
                else
                {
                    parser.ParseStatement(facts, statements, seesPredicate, isAuthorizer);
                }

                if (!scanner.AtEnd)
                {
                    scanner.Expect(
                        ";",
                        scanner.Current == '='
                            ? "Compare with == or ===."
                            : "Statements end with ';', and the parts of one are separated by ','."
                    );
                }
            }
        }

        return new DatalogBlock(
            [.. facts],
            [.. statements.OfType<Rule>()],
            [.. statements.OfType<Check>()],
            [.. statements.OfType<Policy>()],
            scopes
        );
    }

    private void ParseStatement(
        List<Predicate> facts,
        List<Statement> statements,
        bool seesPredicate,
        bool isAuthorizer
    )
    {
        var start = _scanner.Position;
        var parametersBefore = _terms.ParameterCount;
        if (!seesPredicate && TryParseCheckOrPolicy() is { } statement)
        {
            var span = _scanner.SpanFrom(start);
            if (statement is Policy && !isAuthorizer)
            {
                throw _scanner.Error(
                    span,
                    "a token cannot hold a policy",
                    "allow and deny belong in the authorizer; a token restricts with 'check if'."
                );
            }

            statements.Add(statement with { Span = span, HasParameter = _terms.ParameterCount > parametersBefore });
            return;
        }

        if (!seesPredicate)
        {
            throw _scanner.Expected(
                "a fact, rule, check or policy",
                _scanner.Current == '#'
                    ? "Comments start with //."
                    : "Statements look like name(...), check if ... or allow if ...; a file is given by a path parameter."
            );
        }

        var head = ParsePredicate();
        if (_scanner.Take("<-"))
        {
            statements.Add(ParseRuleBody(head));
        }
        else
        {
            facts.Add(
                Array.Find(head.Terms, term => term is VariableTerm) is { } variable
                    ? throw _scanner.Error(
                        head.Span!.Value,
                        $"a fact cannot hold the variable {variable}",
                        "Pass values as {name} with -Parameter."
                    )
                    : head
            );
        }
    }

    private Statement? TryParseCheckOrPolicy() =>
        _scanner.TakeKeywords("check", "if") ? new Check(CheckKind.If, ParseAlternatives())
        : _scanner.TakeKeywords("check", "all") ? new Check(CheckKind.All, ParseAlternatives())
        : _scanner.TakeKeywords("reject", "if") ? new Check(CheckKind.Reject, ParseAlternatives())
        : _scanner.TakeKeywords("allow", "if") ? new Policy(Allows: true, ParseAlternatives())
        : _scanner.TakeKeywords("deny", "if") ? new Policy(Allows: false, ParseAlternatives())
        : null;

    private Rule ParseRuleBody(Predicate head)
    {
        var parametersBefore = _terms.ParameterCount;
        var body = ParseQuery();
        var span = _scanner.SpanFrom(head.Span!.Value.Start);
        var used = head.Variables.Concat(body.Expressions.SelectMany(expression => expression.FreeVariables()));
        if (body.FindUnbound(used) is { } unbound)
        {
            throw _scanner.Error(span, $"the variable {unbound} appears in no predicate of the rule's body");
        }

        var hasParameter = head.HasParameter || _terms.ParameterCount > parametersBefore;
        return new Rule(head, body) { Span = span, HasParameter = hasParameter };
    }

    private Query[] ParseAlternatives()
    {
        List<Query> queries = [ParseQuery()];
        while (_scanner.TakeKeyword("or"))
        {
            queries.Add(ParseQuery());
        }

        return [.. queries];
    }

    private Query ParseQuery()
    {
        var (predicates, expressions) = (new List<Predicate>(), new List<Expression>());
        do
        {
            if (_scanner.SeesPredicate)
            {
                predicates.Add(ParsePredicate());
            }
            else
            {
                expressions.Add(_expressions.Parse());
            }
        } while (_scanner.Take(","));

        return predicates.Count <= Query.MaxPredicates
            ? new Query([.. predicates], [.. expressions], _scanner.TakeKeyword("trusting") ? ParseScopes() : [])
            : throw _scanner.Error(
                predicates[Query.MaxPredicates].Span!.Value,
                $"this body has more than the limit of {Query.MaxPredicates} predicates"
            );
    }

    private Predicate ParsePredicate()
    {
        var (start, isQuoted) = (_scanner.Position, _scanner.Current == '"');
        var parametersBefore = _terms.ParameterCount;
        var name = _scanner.ReadName("a predicate");
        _scanner.Expect("(");

        // An empty list is usually a variable that PowerShell erased, so only the quoted form, which prints foreign tokens, may have one.
        _termsSoFar.Clear();
        for (var more = !(isQuoted && _scanner.Sees(")")); more; more = _scanner.Take(","))
        {
            _termsSoFar.Add(_terms.ParseTerm());
        }

        _scanner.Expect(")", "Terms are separated by ','; expressions go after the predicate, not inside it.");
        return new Predicate(name, [.. _termsSoFar])
        {
            Span = _scanner.SpanFrom(start),
            HasParameter = _terms.ParameterCount > parametersBefore,
        };
    }

    private Scope[] ParseScopes() => [.. _scanner.Separated(",", () => _scanner.TakeKeyword("authority")
                    ? new Scope(ScopeKind.Authority)
                : _scanner.TakeKeyword("previous") ? new Scope(ScopeKind.Previous)
                : new Scope(ScopeKind.Key, _terms.ParseKey()))];
}
