using TrustTools.Policy.Model;
using TrustTools.Text;

namespace TrustTools.Policy.Syntax;

/// <summary>Reads policies, queries and sequences, numbering entities in a table and checking their sorts.</summary>
internal sealed class PolicyParser(SourceText source, EntityTable entities)
{
    private readonly PolicyScanner _scanner = new(source);
    private Dictionary<string, int>? _parameters;

    public void ParsePolicy(
        List<Stated> initial,
        Dictionary<string, Transformation> transformations,
        List<Query> queries
    )
    {
        while (!_scanner.AtEnd)
        {
            var start = _scanner.Position;
            if (_scanner.TakeWord("initially"))
            {
                ParseConjunction(initial);
            }
            else if (_scanner.TakeWord("trans"))
            {
                var transformation = ParseTransformation(start);
                if (!transformations.TryAdd(transformation.Name, transformation))
                {
                    throw _scanner.Error(
                        transformation.Span,
                        $"the transformation {transformation.Name} is already defined, "
                            + $"at {transformations[transformation.Name].Span}"
                    );
                }
            }
            else if (_scanner.Word is "is")
            {
                queries.Add(ParseQuery());
            }
            else
            {
                throw _scanner.Expected("'initially', 'trans' or 'is'", HintAfterStatement());
            }

            _scanner.Take(";");
        }
    }

    /// <summary>One or more queries; the <c>is</c> of the first may be left out.</summary>
    public List<Query> ParseQueries()
    {
        List<Query> queries = [];
        do
        {
            queries.Add(ParseQuery());
            _scanner.Take(";");
        } while (_scanner.Word is "is");

        return _scanner.AtEnd
            ? queries
            : throw _scanner.Expected("'&&', 'after' or the end of the query", HintAfterStatement());
    }

    /// <summary>Calls separated by commas or line ends.</summary>
    public CallSyntax[] ParseSequence()
    {
        List<CallSyntax> calls = [];
        _scanner.TakeWord("after");
        while (!_scanner.AtEnd)
        {
            calls.Add(ParseCall());
            if (!_scanner.Take(","))
            {
                _scanner.Take(";");
            }
        }

        return [.. calls];
    }

    private string HintAfterStatement() =>
        _scanner.Current switch
        {
            '|' => "The language has no disjunction; ask two queries.",
            '/' or '#' => "Comments are written /* like this */.",
            _ => "Keywords are lower case, and a file is given by a path parameter.",
        };

    private Query ParseQuery()
    {
        var start = _scanner.Position;
        _scanner.TakeWord("is");
        var goal = ParseConjunction([]);
        var after = _scanner.TakeWord("after") ? _scanner.Separated(",", ParseCall) : [];
        return new Query([.. goal], [.. after], _scanner.SpanFrom(start));
    }

    private CallSyntax ParseCall()
    {
        var start = _scanner.Position;
        return new CallSyntax(ParseName(), ParseList(ParseTerm), _scanner.SpanFrom(start));
    }

    private Transformation ParseTransformation(int start)
    {
        var name = ParseName();
        _parameters = [];
        var parameters = ParseList(ParseParameter);
        var effects = _scanner.TakeWord("causes") ? ParseConjunction([]) : throw _scanner.Expected("'causes'");
        var precondition = _scanner.TakeWord("if") ? ParseConjunction([]) : [];
        _parameters = null;
        return new Transformation(name, parameters, [.. effects], [.. precondition], _scanner.SpanFrom(start));
    }

    private string ParseParameter()
    {
        var name =
            _scanner.Word is ['v', ..] word && !word.Contains('-')
                ? word.ToString()
                : throw _scanner.Expected("a variable, which starts with v");
        if (!_parameters!.TryAdd(name, _parameters.Count))
        {
            throw _scanner.Error(_scanner.SpanAt(_scanner.Position, name.Length), $"the parameter {name} is repeated");
        }

        _scanner.Advance(name.Length);
        return name;
    }

    private string ParseName()
    {
        var name =
            char.IsAsciiLetter(_scanner.Current) && !_scanner.SeesKeyword
                ? _scanner.Word.ToString()
                : throw _scanner.Expected("a transformation's name");
        _scanner.Advance(name.Length);
        return name;
    }

    private T[] ParseList<T>(Func<T> parseItem)
    {
        if (!_scanner.Take("("))
        {
            return [];
        }

        var items = _scanner.Sees(")") ? [] : _scanner.Separated(",", parseItem);
        _scanner.Expect(")");
        return [.. items];
    }

    private List<Stated> ParseConjunction(List<Stated> literals)
    {
        do
        {
            var start = _scanner.Position;
            if (_scanner.Take("("))
            {
                ParseGroup(literals);
            }
            else
            {
                literals.Add(
                    new Stated(_scanner.Take("!") ? ParseNegated().Negated : ParseAtom(), _scanner.SpanFrom(start))
                );
            }
        } while (_scanner.Take("&&"));

        return literals;
    }

    private void ParseGroup(List<Stated> literals)
    {
        _scanner.Nested(() => ParseConjunction(literals));
        _scanner.Expect(")");
    }

    private Literal ParseNegated()
    {
        if (!_scanner.Take("("))
        {
            return ParseAtom();
        }

        var atom = _scanner.Nested(ParseNegated);
        _scanner.Expect(
            ")",
            "'!' applies to one atom: a negated conjunction is a disjunction, which the language does not have."
        );
        return atom;
    }

    private Literal ParseAtom()
    {
        var word = _scanner.Word;
        var relation = word switch
        {
            "holds" => Relation.Holds,
            "elt" => Relation.Element,
            "cont" => Relation.Contained,
            "true" or "false" => Relation.True,
            _ => throw _scanner.Expected(
                "holds(...), elt(...), cont(...), true or false",
                _scanner.Current == '!' ? "'!' applies to one atom, and cannot be doubled." : null
            ),
        };
        _scanner.Advance(word.Length);
        var atom = new Atom(relation, 0, 0);
        if (relation == Relation.True)
        {
            return new Literal(atom, word is "true");
        }

        Span<int> starts = stackalloc int[3];
        for (var position = 0; position < atom.Arity; position++)
        {
            _scanner.Expect(position == 0 ? "(" : ",");
            starts[position] = _scanner.Position;
            atom = atom.With(position, ParseTerm());
        }

        _scanner.Expect(")");
        if (atom.FindMisfit(entities) is not { } misfit)
        {
            return new Literal(atom, IsPositive: true);
        }

        var (at, expected) = misfit;
        var found = $"{entities.SortOf(atom[at]).Describe()} {entities.Spell(atom[at])}";
        throw _scanner.Error(
            _scanner.SpanAt(starts[at], _scanner.WordAt(starts[at]).Length),
            $"expected a {expected.Describe()}, but found the {found}",
            "The first letter gives the kind, and a capital makes it a group. "
                + "elt joins a single to a group, and cont a group to a group."
        );
    }

    private int ParseTerm()
    {
        var word = _scanner.Word;
        var sort = Sorts.OfLetter(_scanner.Current);
        if (word.Length == 1 && sort != Sort.None && _scanner.CharAt(_scanner.Position + 1) == '"')
        {
            var name = _scanner.ReadQuotedName();
            return entities.Intern(EntityTable.IdentifierFor(sort, name), name);
        }

        var isVariable = word is ['v', ..];
        var isIdentifier = sort != Sort.None && !word.Contains('-') && word is not "after";
        if (!isVariable && !isIdentifier)
        {
            throw _scanner.Expected(
                "an identifier",
                "Identifiers start with s, a or o (S, A or O for a group) and hold letters, "
                    + "digits and '_'. Write any other name as s\"CORP\\Ann Lee\"."
            );
        }

        var term = isVariable ? Variable(word.ToString()) : entities.Intern(word);
        _scanner.Advance(word.Length);
        return term;
    }

    private int Variable(string name)
    {
        if (_parameters is not null && _parameters.TryGetValue(name, out var index))
        {
            return ~index;
        }

        var problem = _parameters is null
            ? "a variable can stand only in a transformation"
            : $"{name} is not a parameter of this transformation";
        throw _scanner.Error(_scanner.SpanAt(_scanner.Position, name.Length), problem);
    }
}
