using TrustTools.Auditing;
using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Evaluation;
using TrustTools.Biscuit.Syntax;
using TrustTools.Decisions;
using TrustTools.Engines;
using TrustTools.Text;

namespace TrustTools.Biscuit.Auditing;

/// <summary>Writes a Biscuit request as the Datalog of an audit record, and reads it back.</summary>
internal sealed class BiscuitAudit(SecretScreen screen)
{
    public static Request Replay(AuditRequest recorded)
    {
        var blocks = Array.ConvertAll(AuditErrors.Required(recorded.Blocks), ReadBlock);
        var facts = DatalogParser.ParseBlock([new SourceText(AuditErrors.Required(recorded.Facts))]).Facts;
        var parameters = recorded.Parameters?.ToDictionary(entry => entry.Key, entry => ReadParameter(entry.Value));

        // The time of the request is among its facts.
        return Request
            .Empty.With("Block", blocks)
            .With("Fact", facts)
            .WithOptional("Parameter", parameters)
            .With("NoTime", true);
    }

    public RecordedRequest? Record(Decision decision) =>
        decision switch
        {
            BiscuitDecision evaluated => Record(evaluated.World),
            BiscuitRefusal { World: { } world } => Record(world),
            BiscuitRefusal refusal => Record(refusal.Attempt),
            _ => null,
        };

    private static object ReadBlock(AuditBlock? recorded)
    {
        var (datalog, externalKey) = AuditErrors.Required(recorded);
        return externalKey is null
            ? datalog
            : new Dictionary<string, string> { ["Datalog"] = datalog, ["ExternalKey"] = externalKey };
    }

    private static object ReadParameter(string? recorded)
    {
        var text = AuditErrors.Required(recorded);
        if (
            text.StartsWith("ed25519/", StringComparison.Ordinal)
            || text.StartsWith("secp256r1/", StringComparison.Ordinal)
        )
        {
            return text;
        }

        var facts = DatalogParser.ParseBlock([new SourceText($"value({text});")]).Facts;
        return facts is [{ Terms: [var term] }] ? term : throw AuditErrors.Invalid("a parameter is not one term");
    }

    private RecordedRequest Record(World world)
    {
        var request = new AuditRequest
        {
            Blocks = [.. world.Blocks.Select(block => new AuditBlock(Print(block), block.ExternalKey?.ToString()))],
            Facts = Print(DatalogBlock.Empty.With(world.RequestFacts)),
            Parameters = PrintParameters(world.Authorizer),
        };
        return new RecordedRequest(request) { NamesInPolicy = world.Authorizer.Source.ParameterNames };
    }

    // The token's blocks stay out: they are not to be believed, and beside its ids they would make up most of it.
    private RecordedRequest Record(BiscuitAttempt attempt)
    {
        var request = new AuditRequest
        {
            Facts = Print(DatalogBlock.Empty.With(attempt.Facts)),
            Parameters = PrintParameters(attempt.Context.Authorizer),
        };
        return new RecordedRequest(request) { IsTurnedAway = true, RevocationIds = attempt.RevocationIds };
    }

    private Dictionary<string, string>? PrintParameters(PreparedAuthorizer authorizer) =>
        authorizer.Parameters is { Count: > 0 } parameters
            ? parameters.ToDictionary(entry => entry.Key, entry => PrintParameter(entry.Key, entry.Value))
            : null;

    private string PrintParameter(string name, object value) =>
        value is Term term ? screen.Screen(DatalogPrinter.Print(term), name) : value.ToString()!;

    private string Print(DatalogBlock block)
    {
        var statements = DatalogPrinter.Print(block).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return string.Join(' ', statements.Select(statement => screen.Screen(statement)));
    }
}
