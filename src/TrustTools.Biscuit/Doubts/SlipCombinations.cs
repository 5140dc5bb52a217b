using System.Numerics;

namespace TrustTools.Biscuit.Doubts;

/// <summary>Chooses which slips to put right together. One may matter only with another, or hide another.</summary>
internal static class SlipCombinations
{
    private const int MostInEveryCombination = 6;
    private const int MostTriedAlone = 16;

    /// <summary>Small combinations come first, so that a refusal names no more slips than it must.</summary>
    /// <param name="slips">In the order of the blocks that suggest them.</param>
    public static IEnumerable<Slip[]> Of(Slip[] slips) =>
        slips.Length <= MostInEveryCombination
            ? Every(slips)
            : slips.Take(MostTriedAlone).Select(slip => new[] { slip }).Concat(BlockByBlock(slips));

    private static IEnumerable<Slip[]> Every(Slip[] slips) =>
        Enumerable
            .Range(1, (1 << slips.Length) - 1)
            .OrderBy(chosen => BitOperations.PopCount((uint)chosen))
            .Select(chosen => slips.Where((_, index) => (chosen & (1 << index)) != 0).ToArray());

    // A holder can append a block that suggests slips, and those must not hide what the earlier Datalog suggests.
    private static IEnumerable<Slip[]> BlockByBlock(Slip[] slips) =>
        Enumerable
            .Range(1, slips.Length)
            .Where(count => count == slips.Length || slips[count].Block != slips[count - 1].Block)
            .Select(count => slips[..count]);
}
