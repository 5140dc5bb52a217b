using System.Globalization;
using TrustTools.Qcm.Model;
using TrustTools.Text;

namespace TrustTools.Qcm.Syntax;

/// <summary>Writes text that parses back to the same thing, with a set's elements in one fixed order.</summary>
/// <param name="isForPeople">Whether unknown keys and long values may be cut short.</param>
internal sealed class QcmPrinter(KeyNames keys, bool isForPeople = false)
{
    private const int MaxShownWeight = 200;
    private const int MaxShownString = 100;
    private const int MaxShownKey = 27;

    public static readonly QcmPrinter Canonical = new(KeyNames.None);

    public static IEnumerable<Value> InOrder(IEnumerable<Value> values) =>
        Canonical.Sorted(values).Select(entry => entry.Value);

    public string Print(GlobalName name) => $"{Print(name.Owner)}${name.Name}";

    public string Print(Definition statement) =>
        $"{statement.Name} {(statement.Name.IsNegative ? "<=" : ">=")} {Print(statement.Value.Body)}";

    public string Print(Value value) =>
        value switch
        {
            { Weight: > MaxShownWeight } and not Constant when isForPeople => "a large value",
            Constant { Content: string text } => Quote(isForPeople ? Display.Shorten(text, MaxShownString) : text),
            Constant { Content: TrustPublicKey key } => Print(key),
            Constant { Content: bool truth } => truth ? "true" : "false",
            Constant number => ((long)number.Content).ToString(CultureInfo.InvariantCulture),
            TupleValue tuple => Enclose(Form.Tuple, tuple.Items.Select(Print)),
            _ => Enclose(
                ((SetValue)value).IsCofinite ? Form.Complement : Form.Set,
                Sorted(((SetValue)value).Listed).Select(entry => entry.Text)
            ),
        };

    public string Print(TrustPublicKey key)
    {
        if (key == keys.Self)
        {
            return "self";
        }

        if (keys.Aliases.FirstOrDefault(alias => alias.Value == key).Key is { } known)
        {
            return known;
        }

        if (isForPeople)
        {
            return Display.Shorten(key.Text, MaxShownKey);
        }

        return key.Algorithm is TrustKeyAlgorithm.Ed25519 or TrustKeyAlgorithm.P256
            ? key.Text
            : $"key{Quote(key.Text)}";
    }

    public string Print(Expression expression) =>
        expression switch
        {
            Literal literal => Print(literal.Value),
            Variable variable => variable.Name,
            NameReference { Owner: { } owner } reference => $"{Operand(owner)}${reference.Name}",
            NameReference reference => $"self${reference.Name}",
            SetChain chain => string.Concat(
                chain.Parts.Select((part, i) => (i == 0 ? "" : Operator(part.Subtracts)) + Operand(part.Operand))
            ),
            Compound { Form: Form.Flatten } flatten => $"flatten {Operand(flatten.Items[0])}",
            Compound { Form: Form.At } at => $"{Operand(at.Items[0])} @ {Operand(at.Items[1])}",
            Compound compound => Enclose(compound.Form, compound.Items.Select(Print)),
            _ => PrintComprehension((Comprehension)expression),
        };

    public string Print(Qualifier qualifier)
    {
        if (qualifier is Guard guard)
        {
            return $"{Print(guard.Left)} {Operator(guard.Kind)} {Print(guard.Right)}";
        }

        var generator = (Generator)qualifier;
        var pattern = generator.Pattern is [var only]
            ? only.Name
            : Enclose(Form.Tuple, generator.Pattern.Select(Print));
        return $"{pattern} <- {Print(generator.Source)}";
    }

    private string PrintComprehension(Comprehension comprehension) =>
        $"{{ {Print(comprehension.Head)} | {string.Join(", ", comprehension.Qualifiers.Select(Print))} }}";

    private static string Operator(bool subtracts) => subtracts ? " except " : " union ";

    private static string Operator(GuardKind kind) =>
        kind switch
        {
            GuardKind.Equal => "=",
            GuardKind.NotEqual => "!=",
            _ => "notin",
        };

    private static string Enclose(Form form, IEnumerable<string> items)
    {
        var list = string.Join(", ", items);
        if (form == Form.Tuple)
        {
            return $"({list})";
        }

        var braced = list.Length == 0 ? "{}" : $"{{ {list} }}";
        return form == Form.Complement ? "cmpl" + braced : braced;
    }

    private static string Quote(string text) =>
        text.Any(NeedsEscape) ? $"\"{string.Concat(text.Select(Escape))}\"" : $"\"{text}\"";

    private static string Escape(char c) =>
        c switch
        {
            '"' or '\\' => $"\\{c}",
            _ when NeedsEscape(c) => $"\\u{(int)c:x4}",
            _ => c.ToString(),
        };

    private static bool NeedsEscape(char c) => c is '"' or '\\' || char.IsControl(c) || char.IsSurrogate(c);

    // Each element is printed once: printing it to sort and again to show would double the work at every level.
    private IEnumerable<(Value Value, string Text)> Sorted(IEnumerable<Value> values) =>
        values
            .Select(value => (Value: value, Text: Print(value)))
            .OrderBy(entry => (entry.Value as Constant)?.Content as long? ?? long.MaxValue)
            .ThenBy(entry => entry.Text, StringComparer.Ordinal);

    private string Operand(Expression expression) =>
        expression is SetChain or Compound { Form: Form.Flatten or Form.At }
            ? $"({Print(expression)})"
            : Print(expression);
}
