using System.Management.Automation.Language;

namespace TrustTools.PowerShell.Scripts;

/// <summary>What a cast, or the type of a variable, makes of a decision.</summary>
internal static class Conversions
{
    public static bool MakesBoolean(AttributeBaseAst attribute) =>
        attribute is TypeConstraintAst type && type.IsType("bool", "Boolean");

    public static Value Apply(AttributeBaseAst attribute, Value value)
    {
        if (attribute is TypeConstraintAst type && type.IsType("string"))
        {
            return ToText(value);
        }

        return MakesBoolean(attribute) && value.Shape == Shape.Decision ? value.As(Shape.Boolean) : value;
    }

    public static Value ToText(Value value) =>
        value.Shape is Shape.Outcome or Shape.Answer or Shape.Detail or Shape.BuiltText
            ? value
            : value.As(Shape.Description);
}
