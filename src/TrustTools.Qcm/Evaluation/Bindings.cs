using TrustTools.Qcm.Model;

namespace TrustTools.Qcm.Evaluation;

/// <summary>What is known of the variables of one expression while it is evaluated.</summary>
internal sealed class Bindings(int slotCount)
{
    private readonly Value?[] _values = new Value?[slotCount];

    // Whether the value came from negative data, and so stands for all its spellings.
    private readonly bool[] _isLoose = new bool[slotCount];

    // What a variable must turn out to be for the result to be wanted.
    private readonly Value?[] _wanted = new Value?[slotCount];

    public Value this[Variable variable] => _values[variable.Slot]!;

    /// <summary>False when the element does not fit the pattern.</summary>
    public bool TryBind(Variable[] pattern, Value element, bool isLoose)
    {
        var first = pattern[0].Slot;
        if (pattern.Length == 1)
        {
            _values[first] = element;
        }
        else if (element is TupleValue tuple && tuple.Items.Length == pattern.Length)
        {
            tuple.Items.CopyTo(_values, first);
        }
        else
        {
            return false;
        }

        Array.Fill(_isLoose, isLoose, first, pattern.Length);
        return true;
    }

    public void Unbind(Variable[] pattern)
    {
        Array.Clear(_values, pattern[0].Slot, pattern.Length);
        Array.Clear(_isLoose, pattern[0].Slot, pattern.Length);
    }

    public bool IsLoose(Expression part) =>
        part switch
        {
            Variable variable => _isLoose[variable.Slot],
            Compound { Form: Form.Tuple } tuple => Array.Exists(tuple.Items, IsLoose),
            Compound { Form: Form.At } at => IsLoose(at.Items[0]),
            _ => false,
        };

    /// <summary>Whether it is, or holds, a row of negative data whose columns no pattern has counted.</summary>
    public bool HoldsWholeRow(Expression part) =>
        part switch
        {
            Variable variable => _isLoose[variable.Slot] && this[variable] is TupleValue,
            Compound compound => Array.Exists(compound.Items, HoldsWholeRow),
            _ => false,
        };

    /// <summary>
    /// Notes what a comprehension's own variables must be for its head to match; false when it never can.
    /// </summary>
    public bool Want(Comprehension comprehension, Filter? filter)
    {
        var own = comprehension
            .Qualifiers.OfType<Generator>()
            .SelectMany(generator => generator.Pattern)
            .Select(variable => variable.Slot)
            .ToArray();
        foreach (var slot in own)
        {
            _wanted[slot] = null;
        }

        if (filter is null)
        {
            return true;
        }

        return filter.Whole is { } whole
            ? Want(comprehension.Head, whole, own)
            : WantParts(comprehension.Head, filter.Parts, own);
    }

    /// <summary>
    /// What a variable that is about to be bound must be, by the head or by a guard; null when anything will do.
    /// </summary>
    /// <param name="isLoose">Whether it may be that value in any spelling.</param>
    public Value? Expect(Comprehension comprehension, Variable variable, out bool isLoose)
    {
        isLoose = false;
        if (_wanted[variable.Slot] is { } wanted)
        {
            return wanted;
        }

        foreach (var other in comprehension.Equated[variable.Slot])
        {
            if (Known(other) is { IsComparable: true } known)
            {
                isLoose = IsLoose(other);
                return known;
            }
        }

        return null;
    }

    private bool Want(Expression head, Value value, int[] own)
    {
        switch (head)
        {
            case Literal literal:
                return literal.Value.Equals(value);
            case Variable variable when own.Contains(variable.Slot):
                _wanted[variable.Slot] ??= value;
                return value.Equals(_wanted[variable.Slot]);
            case Compound { Form: Form.Tuple }:
                return value is TupleValue tuple && WantParts(head, tuple.Items, own);
            default:
                return true;
        }
    }

    private bool WantParts(Expression head, Value?[] parts, int[] own)
    {
        if (head is not Compound { Form: Form.Tuple } tuple)
        {
            return true;
        }

        return tuple.Items.Length == parts.Length
            && tuple.Items.Zip(parts).All(pair => pair.Second is null || Want(pair.First, pair.Second, own));
    }

    private Value? Known(Expression part)
    {
        switch (part)
        {
            case Literal literal:
                return literal.Value;
            case Variable variable:
                return _values[variable.Slot] ?? _wanted[variable.Slot];
            case Compound { Form: Form.Tuple } tuple:
                var items = Array.ConvertAll(tuple.Items, Known);
                return Array.IndexOf(items, null) >= 0 ? null : new TupleValue(items!);
            default:
                return null;
        }
    }
}
