using TrustTools.Analysis;
using TrustTools.Qcm.Model;
using TrustTools.Qcm.Syntax;
using TrustTools.Text;

namespace TrustTools.Qcm.Analysis;

/// <summary>
/// Checks a program without its keys and data, by loading it with stand-ins for the words it does not define.
/// </summary>
internal static class QcmAnalyzer
{
    public static IEnumerable<TrustFinding> Analyze(SourceText source)
    {
        var self = NewKey();
        QcmProgram program;
        try
        {
            program = Load(source, self);
        }
        catch (TrustSyntaxException error) when (error.Cause == SyntaxCause.Polarity)
        {
            return [AnalyzerRules.QcmPolarity.At(error)];
        }
        catch (TrustSyntaxException error) when (error.Cause == SyntaxCause.Cycle)
        {
            return [AnalyzerRules.QcmCycle.At(error)];
        }

        var remote = Expressions(program.Definitions.Values)
            .FirstOrDefault(expression =>
                expression switch
                {
                    NameReference { Owner: { } owner } => !IsKey(owner, self),
                    Compound { Form: Form.At, Items: [_, var peer] } => !IsKey(peer, self),
                    _ => false,
                }
            );
        return remote is null || program.Defines(SetName.Compromised)
            ? []
            :
            [
                AnalyzerRules.QcmNoCompromiseSet.At(
                    remote.Span,
                    "this trusts a remote key, and without Compromised- the program goes on believing a key that was "
                        + "stolen"
                ),
            ];
    }

    public static QcmProgram LoadWithStandIns(SourceText source) => Load(source, NewKey());

    private static QcmProgram Load(SourceText source, TrustPublicKey self)
    {
        var definitions = new QcmParser(
            source,
            KeyNames.None with
            {
                Self = self,
                AllowsUnknownKeys = true,
            }
        ).ParseProgram();
        var defined = definitions.Select(definition => definition.Name.Text).ToHashSet();
        var unknown = Expressions(definitions)
            .OfType<NameReference>()
            .Where(reference =>
                (reference.Owner is null || IsKey(reference.Owner, self)) && !defined.Contains(reference.Name.Text)
            )
            .ToArray();

        // A word that is surely a set gets an empty one. Any other could be a key or data of either sign, and a key
        // fits wherever those do.
        var sets = unknown
            .Where(reference => reference.IsMarked || reference.Owner is not null)
            .OrderByDescending(reference => reference.IsMarked)
            .Select(reference => reference.Name)
            .DistinctBy(name => name.Text)
            .ToArray();
        var stranger = NewKey();
        var aliases = unknown
            .Select(reference => reference.Name.Text)
            .Except(sets.Select(name => name.Text))
            .ToDictionary(word => word, _ => stranger);
        var standIns = new SourceText(string.Concat(sets.Select(name => $"{name} = {{}};")), source.Path);
        return new QcmProgram([source, standIns], new KeyNames(self, aliases));
    }

    private static IEnumerable<Expression> Expressions(IEnumerable<Definition> definitions) =>
        definitions.SelectMany(definition => definition.Value.Body.Descendants());

    private static bool IsKey(Expression expression, TrustPublicKey key) =>
        expression is Literal { Value: Constant constant } && key.Equals(constant.Content);

    private static TrustPublicKey NewKey() => TrustPrivateKey.Generate(TrustKeyAlgorithm.Ed25519).PublicKey;
}
