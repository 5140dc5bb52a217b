using TrustTools.Text;

namespace TrustTools.IO;

/// <summary>Stops a writer from making what its reader would refuse.</summary>
internal static class OutputLimit
{
    /// <param name="what">The subject of a sentence, such as "The key set".</param>
    public static void Require(string what, long count, long limit, string unit = "byte")
    {
        if (count > limit)
        {
            var message =
                $"{what} would be larger than the limit of {Display.Count(limit, unit)}, "
                + "and so could not be read again.";
            throw new TrustException("LimitExceeded", FailureKind.Limit, message);
        }
    }
}
