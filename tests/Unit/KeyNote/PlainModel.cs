#nullable enable

namespace TrustTools.Tests.KeyNote;

/// <summary>A piece of an assertion: its text, and its value given the values of the names in it.</summary>
internal sealed record Piece(string Text, Func<Func<string, int>, int> Value);

/// <summary>A null field is absent.</summary>
internal sealed record PlainAssertion(string Authorizer, Piece? Licensees, Piece? Conditions)
{
    /// <summary>Every assertion takes this many lines with the blank one after it, so a line number identifies it.</summary>
    public const int Lines = 4;

    public override string ToString() =>
        $"Authorizer: \"{Authorizer}\"\n{(Licensees is null ? "#" : "Licensees: " + Licensees.Text)}\n{(Conditions is null ? "#" : "Conditions: " + Conditions.Text)}\n";
}

/// <summary>RFC 2704's definitions, applied until nothing changes.</summary>
internal sealed record PlainModel(PlainAssertion[] Assertions, string[] Requesters, int X, int Y, int ValueCount)
{
    public const int Max = int.MaxValue;

    public int Answer()
    {
        var values = Requesters.Distinct().ToDictionary(name => name, _ => ValueCount - 1);
        for (var changed = true; changed; )
        {
            changed = false;
            foreach (var assertion in Assertions)
            {
                var licensees = assertion.Licensees?.Value(name => values.GetValueOrDefault(name)) ?? Max;
                var value = Math.Min(ValueCount - 1, Math.Min(licensees, assertion.Conditions?.Value(Read) ?? Max));
                if (value > values.GetValueOrDefault(assertion.Authorizer))
                {
                    (values[assertion.Authorizer], changed) = (value, true);
                }
            }
        }

        return values.GetValueOrDefault("POLICY");
    }

    public string[] Values() => [.. Enumerable.Range(0, ValueCount).Select(rank => $"v{rank}")];

    public override string ToString() =>
        $"{string.Join(',', Requesters)} x={X} y={Y} values={ValueCount}\n{string.Join<PlainAssertion>('\n', Assertions)}";

    // A value name outside the query's list is the lowest.
    private int Read(string name) =>
        name switch
        {
            "x" => X,
            "y" => Y,
            _ => Math.Max(0, Array.IndexOf(Values(), name)),
        };
}
