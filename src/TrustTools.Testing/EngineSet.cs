using TrustTools.Decisions;
using TrustTools.Engines;
using TrustTools.Graphs;
using TrustTools.Text;

namespace TrustTools.Testing;

/// <summary>Chooses the engine for a language, a text or an object.</summary>
internal sealed class EngineSet(params ITrustEngine[] engines)
{
    public IReadOnlyList<ITrustEngine> All => engines;

    public ITrustEngine For(TrustLanguage language) =>
        Array.Find(engines, engine => engine.Language == language)
        ?? throw TrustException.InvalidArgument(
            $"-Language must be {Display.List(Enum.GetNames<TrustLanguage>(), "or")}."
        );

    /// <param name="stated">The language that the caller named, or null to tell it from the source.</param>
    public ITrustEngine For(SourceText source, TrustLanguage? stated = null) =>
        For(stated ?? LanguageDetector.Detect(source));

    /// <summary>Null when the object is not a loaded policy.</summary>
    public ITrustEngine? Owning(object? policy) =>
        policy is null ? null : Array.Find(engines, engine => engine.Owns(policy));

    /// <summary>The engine that draws this item in one picture with others of its kind, if there is one.</summary>
    public ITrustEngine? DrawingTogether(object item) => Array.Find(engines, engine => engine.DrawsTogether(item));

    /// <summary>
    /// Null when the item cannot be drawn. A decision that no engine evaluated is drawn as its verdict alone.
    /// </summary>
    public Graph? Draw(object item)
    {
        var drawn = engines.Select(engine => engine.Draw(item)).FirstOrDefault(graph => graph is not null);
        return drawn is null && item is Decision unevaluated ? Graph.Of(unevaluated).Graph : drawn;
    }
}
