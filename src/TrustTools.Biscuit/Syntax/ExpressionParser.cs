using TrustTools.Biscuit.Datalog;
using TrustTools.Text;

namespace TrustTools.Biscuit.Syntax;

/// <summary>Reads an expression into postfix operations by precedence climbing.</summary>
internal sealed class ExpressionParser(DatalogScanner scanner, TermParser terms)
{
    private const int MethodNameShown = 30;

    private readonly List<Op> _ops = [];

    public Expression Parse()
    {
        ParseInfix(Precedence.Or);
        return TakeOpsFrom(0);
    }

    private void ParseInfix(Precedence loosest)
    {
        ParseOperand();
        var compared = false;
        while (true)
        {
            var (text, kind, precedence) = Array.Find(Operators.Infix, entry => scanner.Sees(entry.Text));
            if (text is null || precedence < loosest)
            {
                return;
            }

            if (compared && precedence == Precedence.Comparison)
            {
                throw scanner.Error(
                    scanner.SpanAt(scanner.Position, text.Length),
                    "comparisons cannot be chained",
                    "Join them with && or add parentheses."
                );
            }

            compared = precedence == Precedence.Comparison;
            scanner.Advance(text.Length);
            var op = new BinaryOp(kind);
            var rightStart = _ops.Count;
            ParseNested(precedence + 1);
            if (op.RightClosureArity is not null)
            {
                WrapInClosure(rightStart, null);
            }

            _ops.Add(op);
        }
    }

    private void ParseNested(Precedence loosest) =>
        scanner.Nested(() =>
        {
            ParseInfix(loosest);
            return true;
        });

    private void ParseOperand()
    {
        var receiverStart = _ops.Count;
        if (scanner.Take("!"))
        {
            ParseNested(Precedence.Sum);
            _ops.Add(new UnaryOp(UnaryKind.Negate));
            return;
        }

        if (scanner.Take("("))
        {
            ParseNested(Precedence.Or);
            scanner.Expect(")");
            _ops.Add(new UnaryOp(UnaryKind.Parentheses));
        }
        else
        {
            _ops.Add(new ValueOp(terms.ParseTerm()));
        }

        while (scanner.Take("."))
        {
            ParseMethod(receiverStart);
        }
    }

    private void ParseMethod(int receiverStart)
    {
        var op = ParseMethodName();
        if (op is BinaryOp binary)
        {
            if (binary.Kind == BinaryKind.TryOr)
            {
                WrapInClosure(receiverStart, null);
            }

            if (binary.Kind == BinaryKind.Contains && LastOperand() is ValueOp { Term: StringTerm receiver })
            {
                terms.NoteSubstringTest(receiver);
            }

            var argumentStart = _ops.Count;
            var parameter = binary.RightClosureArity == 1 ? terms.ParseVariable() : null;
            if (parameter is not null)
            {
                scanner.Expect("->", "Write a closure, as in .any($x -> $x > 0).");
            }

            ParseNested(Precedence.Or);
            if (parameter is not null)
            {
                WrapInClosure(argumentStart, parameter);
            }
        }

        scanner.Expect(")");
        _ops.Add(op);
    }

    private Op? LastOperand() => _ops.FindLast(op => op is not UnaryOp { Kind: UnaryKind.Parentheses });

    private Op ParseMethodName()
    {
        var start = scanner.Position;
        var isExtern = scanner.Take(Operators.ExternPrefix);
        var name = scanner.ReadName("a method name");
        var span = scanner.SpanFrom(start);
        scanner.Expect("(");
        if (isExtern)
        {
            return scanner.Sees(")") ? new UnaryOp(UnaryKind.Extern, name) : new BinaryOp(BinaryKind.Extern, name);
        }

        return Operators.Methods.GetValueOrDefault(name)
            ?? throw scanner.Error(
                span,
                $"there is no method '{Display.Shorten(name, MethodNameShown)}'",
                $"The methods are {Display.List(Operators.Methods.Keys)}; a host function is .extern::name()."
            );
    }

    private void WrapInClosure(int start, VariableTerm? parameter)
    {
        var body = TakeOpsFrom(start);
        if (body.ClosureDepth >= CollectionTerm.MaxDepth)
        {
            throw scanner.Error(
                scanner.SpanAt(scanner.Position, 1),
                $"nesting is deeper than the limit of {CollectionTerm.MaxDepth} levels"
            );
        }

        _ops.Add(new ClosureOp(parameter, body));
    }

    private Expression TakeOpsFrom(int start)
    {
        var expression = new Expression([.. _ops[start..]]);
        _ops.RemoveRange(start, _ops.Count - start);
        return expression;
    }
}
