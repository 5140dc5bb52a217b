using TrustTools.Qcm.Model;
using TrustTools.Text;

namespace TrustTools.Qcm.Evaluation;

/// <summary>An expression has no meaning for the values that it met.</summary>
internal sealed class StuckException(Expression at, string problem)
    : TrustException(
        "QcmStuck",
        FailureKind.InvalidOperation,
        $"`{Display.Shorten(at.Span.Text, QuotedLength)}` "
            + $"({SourceText.Place(at.Span.Source.Path, at.Span.Line)}) has no meaning: {problem}"
    )
{
    private const int QuotedLength = 80;
}
