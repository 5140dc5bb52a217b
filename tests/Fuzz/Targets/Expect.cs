#nullable enable
using System.Collections;
using System.Collections.Concurrent;
using System.Reflection;
using TrustTools.Decisions;
using TrustTools.Graphs;
using TrustTools.Limits;

namespace TrustTools.Fuzz;

/// <summary>What must hold for whatever a reader accepts.</summary>
internal static class Expect
{
    /// <summary>Far below the product's limits, so that an input that is slow all the same has found work that nothing counts.</summary>
    public const long MaxSteps = 200_000;

    private static readonly ConcurrentDictionary<Type, PropertyInfo[]> Visible = [];

    public static WorkBudget Budget() => new(MaxSteps, TimeSpan.MaxValue);

    /// <summary>False when the product refuses.</summary>
    public static bool Try(Action action)
    {
        try
        {
            action();
            return true;
        }
        catch (TrustException error)
        {
            return string.IsNullOrWhiteSpace(error.Summary)
                ? throw new InvalidOperationException("A refusal gives no reason.", error)
                : false;
        }
    }

    public static void That(bool holds, string claim) =>
        _ = holds ? 0 : throw new InvalidOperationException($"It is not true that {claim}.");

    /// <summary>What the product wrote, it must read, and then write the same way.</summary>
    public static void Stable(string written, Func<string, string> rewrite)
    {
        string again;
        try
        {
            again = rewrite(written);
        }
        catch (TrustException error)
        {
            throw new InvalidOperationException($"The product refuses what it wrote:\n{written}", error);
        }

        _ = again == written ? 0 : throw new InvalidOperationException($"This:\n{written}\nis read back as:\n{again}");
    }

    public static void Drawable(Graph graph) => _ = (DotWriter.Write(graph), MermaidWriter.Write(graph));

    /// <summary>Reads all that a script could, since reasons and sources are worked out only then. Nothing may throw.</summary>
    public static T Viewable<T>(T value)
    {
        View(value, depth: 3);
        return value;
    }

    private static void View(object? value, int depth)
    {
        if (value is IEnumerable items and not string)
        {
            items.Cast<object?>().Take(8).ToList().ForEach(item => View(item, depth));
        }
        else if (
            depth > 0
            && value?.GetType() is { } type
            && (value is Decision || IsShown(type))
            && type.Namespace!.StartsWith("TrustTools", StringComparison.Ordinal)
            && value is not TrustPublicKey
        )
        {
            _ = value.ToString();
            foreach (
                var property in Visible.GetOrAdd(type, _ =>
                    Array.FindAll(type.GetProperties(), property =>
                        IsShown(property.PropertyType)
                        || property.DeclaringType == typeof(Decision)
                        || property.GetMethod!.IsVirtual
                    )
                )
            )
            {
                View(property.GetValue(value), depth - 1);
            }
        }
    }

    private static bool IsShown(Type type) => type.IsVisible && type.GetElementType()?.IsVisible != false;
}
