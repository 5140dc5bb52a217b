using TrustTools.Text;

namespace TrustTools.Formatting;

/// <summary>Formats one language, and reads its own result back before anyone may use it.</summary>
internal abstract class SourceFormatter
{
    public string Format(SourceText source)
    {
        var content = ReadContent(source);
        var formatted = Arrange(source);
        return formatted == source.Text || HasContent(new SourceText(formatted, source.Path), content)
            ? formatted
            : throw new TrustException(
                "FormattingUnsafe",
                FailureKind.InvalidOperation,
                $"'{source.Path}' is left alone, because formatting would change more than its white space."
            );
    }

    /// <summary>Parses the source, throwing at a mistake, and lists everything that formatting must keep.</summary>
    protected abstract string[] ReadContent(SourceText source);

    protected abstract string Arrange(SourceText source);

    private bool HasContent(SourceText formatted, string[] content)
    {
        try
        {
            return ReadContent(formatted).SequenceEqual(content);
        }
        catch (TrustSyntaxException)
        {
            return false;
        }
    }
}
