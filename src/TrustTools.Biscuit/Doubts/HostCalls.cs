using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Evaluation;

namespace TrustTools.Biscuit.Doubts;

/// <summary>
/// Remembers what host functions answered during one request. A function may count, log or use up a nonce, so
/// evaluating a variant of the request must not make the same call again.
/// </summary>
internal sealed class HostCalls(IReadOnlyDictionary<string, HostFunction> functions)
{
    private readonly Dictionary<Call, Answer> _answers = [];

    /// <summary>How often <see cref="ReplayingOnly"/> was asked for a call that was never made.</summary>
    public int UnansweredCount { get; private set; }

    /// <summary>Functions that make every call.</summary>
    public IReadOnlyDictionary<string, HostFunction> Recording => Wrap(Make);

    /// <summary>Functions that make a call only if it has not been made.</summary>
    public IReadOnlyDictionary<string, HostFunction> Replaying =>
        Wrap(call => _answers.GetValueOrDefault(call) ?? Make(call));

    /// <summary>Functions that fail rather than make a call.</summary>
    public IReadOnlyDictionary<string, HostFunction> ReplayingOnly =>
        Wrap(call => _answers.GetValueOrDefault(call) ?? Decline());

    private IReadOnlyDictionary<string, HostFunction> Wrap(Func<Call, Answer> answer)
    {
        return functions.Count == 0 ? functions : functions.Keys.ToDictionary(name => name, WrapOne);

        HostFunction WrapOne(string name) => (receiver, argument) => answer(new Call(name, receiver, argument)).Get();
    }

    private Answer Make(Call call)
    {
        Answer answer;
        try
        {
            answer = new Answer(functions[call.Name](call.Receiver, call.Argument), null);
        }
        catch (TrustException error)
        {
            answer = new Answer(null, error);
        }

        _answers.TryAdd(call, answer);
        return answer;
    }

    private Answer Decline()
    {
        UnansweredCount++;
        return new Answer(null, TrustException.InvalidArgument("it was not called"));
    }

    private sealed record Call(string Name, Term Receiver, Term? Argument);

    private sealed record Answer(Term? Result, TrustException? Failure)
    {
        public Term Get() => Result ?? throw Failure!;
    }
}
