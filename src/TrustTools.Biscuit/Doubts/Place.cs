using TrustTools.Biscuit.Datalog;

namespace TrustTools.Biscuit.Doubts;

/// <summary>A value that has readings of another type, and where it stands.</summary>
internal sealed record Place(Predicate Fact, Column Column, Term Value, Term[] Readings)
{
    public static IEnumerable<Place> AllIn(Predicate fact)
    {
        for (var position = 0; position < fact.Terms.Length; position++)
        {
            foreach (var value in Scalars.In(fact.Terms[position]))
            {
                var readings = TextReadings.Of(value);
                if (readings.Length > 0)
                {
                    yield return new Place(fact, Column.Of(fact, position), value, readings);
                }
            }
        }
    }
}
