using System.Collections;
using TrustTools.Limits;

namespace TrustTools.KeyNote.Patterns;

/// <summary>A set of pairs of a state and a text position, both within one placement.</summary>
internal sealed class StateTable
{
    private const int MaxBits = 1 << 30;
    private const int BitsPerStep = 32;
    private const int StepsPerTable = 8;

    private readonly Placement _place;
    private readonly int _width;
    private readonly BitArray _bits;

    public StateTable(Placement place, WorkBudget budget)
    {
        _place = place;
        _width = place.Term.Size + 1;
        var size = _width * (place.End - place.Start + 1L);
        budget.Spend(StepsPerTable + (size / BitsPerStep));
        _bits =
            size <= MaxBits
                ? new((int)size)
                : throw new LimitExceededException(
                    "PatternSize",
                    "128 MiB for finding the groups of a regular expression"
                );
    }

    public bool Contains(int state, int position) => position <= _place.End && _bits[IndexOf(state, position)];

    /// <summary>Returns false when the pair was already there.</summary>
    public bool Add(int state, int position)
    {
        var index = IndexOf(state, position);
        var isNew = !_bits[index];
        _bits[index] = true;
        return isNew;
    }

    private int IndexOf(int state, int position) => ((position - _place.Start) * _width) + (state - _place.FirstState);
}
