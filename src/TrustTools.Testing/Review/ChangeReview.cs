using TrustTools.Auditing;
using TrustTools.Decisions;
using TrustTools.Engines;
using TrustTools.Testing.Auditing;
using TrustTools.Text;

namespace TrustTools.Testing.Review;

/// <summary>A request that the two versions decide differently.</summary>
internal sealed record DecisionChange(string Name, Decision Before, Decision After);

/// <summary>Decides requests under two versions of a policy, and finds those that differ.</summary>
/// <param name="warn">Hears of each request that neither version was asked about.</param>
internal sealed class ChangeReview(
    ITrustEngine engine,
    GivenPolicy before,
    GivenPolicy after,
    IGuardHost host,
    Action<string> warn
)
{
    // A request that named its own policy would be decided alike by both versions.
    private static readonly string[] PolicyArguments =
    [
        "Authorizer",
        "AuthorizerPath",
        "Snapshot",
        "Policy",
        "PolicyPath",
        "Session",
        "Program",
    ];

    private int _comparedCount;
    private int _incompleteCount;
    private string? _firstIncomplete;

    /// <summary>Arguments for each request that lacks them.</summary>
    public Func<Request> Common { get; init; } = () => Request.Empty;

    /// <summary>Says how many logged requests could not be replayed; null when all could.</summary>
    public string? IncompleteWarning =>
        _firstIncomplete is null
            ? null
            : $"{Display.Count(_incompleteCount, "logged request")} cannot be replayed, first {Display.Printable(_firstIncomplete)}.";

    /// <param name="isNamed">False when the name is only a number, so that the text of a query says more.</param>
    public IEnumerable<DecisionChange> Compare(string name, bool isNamed, Request given)
    {
        var request = Complete(given);
        var pairs = engine.Decide(before, request, host).Zip(engine.Decide(after, request, host));
        foreach (var (old, current) in pairs)
        {
            // A wrong key makes every token invalid, and that must not read as "nothing changes".
            if (old.Outcome == Outcome.Invalid && current.Outcome == Outcome.Invalid)
            {
                warn($"Neither version was asked about {name}: {current.Reason}.");
                continue;
            }

            _comparedCount++;
            if (old.Outcome == Outcome.Error && current.Outcome == Outcome.Error)
            {
                throw new TrustException(
                    "NotCompared",
                    FailureKind.InvalidOperation,
                    $"neither version can decide it: {current.Reason}"
                );
            }

            if (old.Outcome != current.Outcome || old.Grade != current.Grade)
            {
                var question = isNamed ? null : old.Question ?? current.Question;
                yield return new DecisionChange(question ?? name, old, current);
            }
        }
    }

    /// <summary>Compares the request of one line of an audit log. Lines of other languages are passed over.</summary>
    public IEnumerable<DecisionChange> Replay(string place, string line)
    {
        var record = AuditLog.Parse(line);
        if (record.Language is not null && !Enum.GetNames<TrustLanguage>().Contains(record.Language))
        {
            throw AuditErrors.Invalid("its language is not known");
        }

        if (record.Language is not null && record.Language != engine.Language.ToString())
        {
            return [];
        }

        if (record is not { Incomplete: null, Request: { } request })
        {
            _incompleteCount++;
            _firstIncomplete ??= $"{place}: {record.Incomplete}";
            return [];
        }

        var name = record.Label is null ? place : $"{Display.Printable(record.Label)} ({place})";
        return Compare(name, isNamed: true, engine.Replay(request));
    }

    /// <summary>No output reads as "nothing changes", so having compared nothing is an error.</summary>
    public void RequireAnyCompared()
    {
        if (_comparedCount == 0)
        {
            throw TrustException.InvalidArgument(
                $"No {engine.Language} request was compared; give -Request or -AuditPath."
            );
        }
    }

    private Request Complete(Request request)
    {
        foreach (var (name, value) in Common().Arguments)
        {
            request = request.WithDefault(name, value);
        }

        return Array.Find(PolicyArguments, request.Has) is { } own
            ? throw TrustException.InvalidArgument($"a request cannot have its own {own}")
            : request;
    }
}
