using System.Collections.Immutable;
using TrustTools.Text;

namespace TrustTools.Decisions;

/// <summary>A part of a policy that can hold or fail.</summary>
/// <param name="Text">Null when the source can be quoted as it is.</param>
internal readonly record struct PolicyPart(SourceSpan Span, string Kind, string? Text = null);

/// <param name="CanFail">False when it held for reasons that no request can change.</param>
internal readonly record struct Observation(SourceSpan Span, bool Held, bool CanFail = true);

/// <summary>Counts what the decisions of the whole process exercise, until it is disposed. Only parts of files count.</summary>
internal sealed class CoverageRecorder : IDisposable
{
    private static ImmutableList<CoverageRecorder> s_active = [];

    // By position, since a file is often loaded anew for each test.
    private readonly Dictionary<(string Path, int Start), TrustCoverageItem> _items = [];

    public CoverageRecorder() => ImmutableInterlocked.Update(ref s_active, active => active.Add(this));

    public static bool IsRecording => !s_active.IsEmpty;

    public TrustCoverageItem[] Items
    {
        get
        {
            lock (_items)
            {
                return [.. _items.OrderBy(entry => entry.Key.Path, StringComparer.Ordinal).ThenBy(entry => entry.Key.Start).Select(entry => entry.Value)];
            }
        }
    }

    public static void Record(Decision decision)
    {
        if (IsRecording)
        {
            s_active.ForEach(recorder => recorder.Add([.. decision.Parts], [.. decision.Observations]));
        }
    }

    public void Add(PolicyPart[] parts, Observation[] observations)
    {
        lock (_items)
        {
            foreach (var part in parts)
            {
                if (part.Span.Source.Path is { } path && !_items.ContainsKey((path, part.Span.Start)))
                {
                    _items[(path, part.Span.Start)] = new TrustCoverageItem(part);
                }
            }

            foreach (var observation in observations)
            {
                _items.GetValueOrDefault((observation.Span.Source.Path ?? "", observation.Span.Start))?.Count(observation);
            }
        }
    }

    public void Dispose() => ImmutableInterlocked.Update(ref s_active, active => active.Remove(this));
}
