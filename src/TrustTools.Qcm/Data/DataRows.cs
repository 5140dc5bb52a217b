using TrustTools.Qcm.Model;

namespace TrustTools.Qcm.Data;

/// <summary>Something that may be an entry, or may not. Only a negative set takes it for one.</summary>
/// <param name="Why">Why it counts, worded to follow its name.</param>
internal sealed record Guess(Value Row, string Why);

/// <summary>What a file, a collection or a script block holds, as it is written there.</summary>
internal sealed record DataRows(IReadOnlyList<Value> Rows)
{
    public IReadOnlyList<Guess> Guesses { get; init; } = [];

    /// <summary>Whether the rows are CSV cells, which have no types.</summary>
    public bool AreCells { get; init; }

    /// <summary>The row as a positive set reads it.</summary>
    public Value Read(Value row) => AreCells ? OutsideText.AsCells(row) : row;

    /// <param name="isExact">Whether an entry of a negative set stands for itself alone.</param>
    public SetValue ToSet(bool isNegative, bool isExact) =>
        isNegative ? NegativeData.ToSet(this, isExact) : new SetValue([.. Rows.Select(Read)]);
}
