namespace TrustTools.Decisions;

/// <summary>How often one rule, check, policy, clause, transformation, definition or guard held and failed.</summary>
public sealed class TrustCoverageItem
{
    private bool _canFail;

    internal TrustCoverageItem(PolicyPart part)
    {
        Path = part.Span.Source.Path!;
        Line = part.Span.Line;
        Column = part.Span.Column;
        Kind = part.Kind;
        Text = TrustLocation.Quote(part.Text ?? part.Span.Text);
    }

    public string Path { get; }

    public int Line { get; }

    public int Column { get; }

    public string Kind { get; }

    public string Text { get; }

    public int Held { get; private set; }

    public int Failed { get; private set; }

    /// <summary>Whether it was seen both to hold and to fail, or to hold when it cannot fail.</summary>
    public bool Covered => Held > 0 && (Failed > 0 || !_canFail);

    public string Status =>
        this switch
        {
            { Covered: true } => "covered",
            { Held: > 0 } => "never failed",
            { Failed: > 0 } => "never held",
            _ => "never reached",
        };

    public override string ToString() => $"{Path}:{Line}: `{Text}` {Status}";

    internal void Count(Observation observation)
    {
        _canFail |= observation.CanFail;
        if (observation.Held)
        {
            Held++;
        }
        else
        {
            Failed++;
        }
    }
}
