using TrustTools.Analysis;
using TrustTools.Auditing;
using TrustTools.Decisions;
using TrustTools.Engines;
using TrustTools.Formatting;
using TrustTools.Graphs;
using TrustTools.Qcm.Analysis;
using TrustTools.Qcm.Auditing;
using TrustTools.Qcm.Formatting;
using TrustTools.Qcm.Graphs;
using TrustTools.Qcm.Syntax;

namespace TrustTools.Qcm;

internal sealed class QcmEngine : ITrustEngine
{
    public TrustLanguage Language => TrustLanguage.Qcm;

    public SourceFormatter Formatter => new QcmFormatter();

    public string MainArgument => "Value";

    public bool Owns(object policy) => policy is QcmProgram;

    public IPolicyAnalyzer CreateAnalyzer(IReadOnlyCollection<AnalyzerRule> rules) =>
        new SingleFileAnalyzer((source, _) => QcmAnalyzer.Analyze(source));

    public IEnumerable<PolicyPart> ListParts(PolicyFile file, CancellationToken cancellation) =>
        QcmAnalyzer.LoadWithStandIns(file.Text).Definitions.Values.SelectMany(QcmDecision.PartsOf);

    public RecordedRequest? Record(Decision decision, SecretScreen screen) =>
        decision is QcmDecision membership ? QcmAudit.Record(membership, screen) : null;

    public Request Replay(AuditRequest recorded) => QcmAudit.Replay(recorded);

    public IReadOnlyList<Decision> Decide(GivenPolicy policy, Request request, IGuardHost host)
    {
        var program = policy.Paths is null ? policy.Value : LoadFiles(policy, request, host);
        return host.Run("Test-QcmMember", request.At(host.Now).With("Program", program));
    }

    public Graph? Draw(object item) => item is QcmDecision decision ? MembershipGraph.Draw(decision) : null;

    // For each request, because the request says which keys the program's aliases stand for.
    private static QcmProgram LoadFiles(GivenPolicy policy, Request request, IGuardHost host)
    {
        var aliases = host.ReadAliases(request.Arguments.GetValueOrDefault("Principal"));
        return new QcmProgram(policy.ReadSources(), new KeyNames(null, aliases));
    }
}
