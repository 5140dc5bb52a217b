using System.Collections.Immutable;
using TrustTools.Qcm.Model;

namespace TrustTools.Qcm.Syntax;

/// <summary>
/// Decides whether each bare word is a variable, an alias or a name, and folds what is constant into one value.
/// </summary>
internal sealed class Binder(KeyNames keys)
{
    private int _slotCount;

    public static Closed Bind(Expression expression, KeyNames keys)
    {
        var binder = new Binder(keys);
        return new Closed(binder.Bind(expression, ImmutableDictionary<string, int>.Empty), binder._slotCount);
    }

    /// <summary>The value of a tuple, set or complement; null for a complement of something that holds a set.</summary>
    public static Value? Construct(Form form, Value[] items)
    {
        if (form == Form.Tuple)
        {
            return new TupleValue(items);
        }

        var set = new SetValue([.. items], form == Form.Complement);
        return set.IsFlat || !set.IsCofinite ? set : null;
    }

    private Expression Bind(Expression expression, ImmutableDictionary<string, int> scope) =>
        expression switch
        {
            NameReference { Owner: null } word when scope.TryGetValue(word.Name.Text, out var slot) => new Variable(
                word.Name.Text,
                slot,
                word.Span
            ),
            NameReference { Owner: null, IsMarked: false } word
                when keys.Aliases.TryGetValue(word.Name.Text, out var key) => new Literal(new Constant(key), word.Span),
            NameReference { Owner: { } owner } name => new NameReference(
                BindOwner(owner, scope),
                name.Name.Text,
                name.IsMarked ? name.Name.IsNegative : null,
                name.Span
            ),
            Compound compound => Fold(compound, Array.ConvertAll(compound.Items, item => Bind(item, scope))),
            SetChain chain => new SetChain(
                Array.ConvertAll(chain.Parts, part => (part.Subtracts, Bind(part.Operand, scope))),
                chain.Span
            ),
            Comprehension comprehension => BindComprehension(comprehension, scope),
            _ => expression,
        };

    private Expression BindOwner(Expression owner, ImmutableDictionary<string, int> scope) =>
        Bind(owner, scope) switch
        {
            NameReference { Owner: null } word when !keys.AllowsUnknownKeys => throw word.Span.Error(
                QcmScanner.ErrorId,
                $"{word.Name.Text} is not a known key",
                $"Give it with -Principal @{{ {word.Name.Text} = $key }}."
            ),
            var bound => bound,
        };

    private static Expression Fold(Compound compound, Expression[] items)
    {
        if (compound.Form is Form.Flatten or Form.At || !Array.TrueForAll(items, item => item is Literal))
        {
            return new Compound(compound.Form, items, compound.Span);
        }

        var value = Construct(compound.Form, Array.ConvertAll(items, item => ((Literal)item).Value))
            ?? throw compound.Span.Error(QcmScanner.ErrorId, "cmpl cannot list a set");
        return new Literal(value, compound.Span);
    }

    private Comprehension BindComprehension(Comprehension comprehension, ImmutableDictionary<string, int> scope)
    {
        List<Qualifier> qualifiers = [];
        foreach (var qualifier in comprehension.Qualifiers)
        {
            if (qualifier is Guard guard)
            {
                qualifiers.Add(guard with { Left = Bind(guard.Left, scope), Right = Bind(guard.Right, scope) });
                continue;
            }

            var (pattern, source, span) = (Generator)qualifier;
            var generator = new Generator(
                Array.ConvertAll(pattern, variable => new Variable(variable.Name, _slotCount++, variable.Span)),
                Bind(source, scope),
                span
            );
            scope = scope.SetItems(
                generator.Pattern.Select(variable => KeyValuePair.Create(variable.Name, variable.Slot))
            );
            qualifiers.Add(generator);
        }

        return new Comprehension(Bind(comprehension.Head, scope), [.. qualifiers], comprehension.Span);
    }
}
