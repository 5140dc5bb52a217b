using Google.Protobuf;
using TrustTools.Biscuit.Datalog;
using TrustTools.Biscuit.Declarations;
using TrustTools.Biscuit.Evaluation;
using TrustTools.Biscuit.Syntax;
using TrustTools.Biscuit.Tokens;
using TrustTools.Declarations;
using TrustTools.IO;
using TrustTools.Text;

namespace TrustTools.Biscuit.Wire;

internal sealed record SnapshotContent(
    IReadOnlyList<DatalogBlock> Blocks,
    DatalogBlock Authorizer,
    IReadOnlyList<BiscuitFact> Facts,
    EvaluationSettings Limits,
    long Iterations,
    TimeSpan Elapsed
);

/// <summary>
/// The snapshot format that Biscuit implementations share. One symbol table serves all of it, third-party blocks too.
/// </summary>
internal static class SnapshotCodec
{
    public const int MaxBytes = 64 * 1024 * 1024;

    private const long MaxExpandedLength = 4L * MaxBytes;

    public static byte[] Write(SnapshotContent content)
    {
        var symbols = new SymbolTable();
        var writer = new DatalogWriter(symbols);
        var world = new WorldMessage
        {
            Version = BlockVersion.V33,
            Blocks = { content.Blocks.Select(block => WriteBlock(writer, block)) },
            Authorizer = WriteBlock(writer, WithDeclarationAsContext(content.Authorizer)),
            Policies = { content.Authorizer.Policies.Select(writer.WritePolicy) },
            FactGroups =
            {
                content
                    .Facts.GroupBy(fact => fact.Origins)
                    .Select(group => new FactGroupMessage
                    {
                        Origins = { group.Key.Indexes().Select(WriteOrigin) },
                        Facts = { group.Select(fact => writer.WriteFact(fact.Predicate)) },
                    }),
            },
            Iterations = (ulong)content.Iterations,
            Symbols = { symbols.SymbolsFrom(0) },
            Keys = { symbols.KeysFrom(0) },
        };
        var limits = new LimitsMessage
        {
            MaxFacts = (ulong)content.Limits.MaxFacts,
            MaxIterations = (ulong)content.Limits.MaxIterations,
            MaxNanoseconds = ulong.CreateSaturating(content.Limits.Timeout.TotalNanoseconds),
        };
        var message = new SnapshotMessage
        {
            Limits = limits,
            ElapsedNanoseconds = (ulong)content.Elapsed.TotalNanoseconds,
            World = world,
        };
        OutputLimit.Require("The snapshot", message.CalculateSize(), MaxBytes);

        // Text allows more blocks and deeper nesting than the wire format, and only reading shows the depth that it
        // takes.
        var bytes = message.ToByteArray();
        Read(bytes);
        return bytes;
    }

    public static SnapshotContent Read(byte[] rawOrText) =>
        Messages.Read("InvalidSnapshot", "The snapshot", () => ReadContent(rawOrText));

    private static SnapshotContent ReadContent(byte[] rawOrText)
    {
        var message = Messages.Parse(SnapshotMessage.Parser, Messages.FromRawOrText(rawOrText, MaxBytes), MaxBytes);
        var world = Messages.Required(message.World, "its world");
        var limits = Messages.Required(message.Limits, "its set of limits");
        BlockVersion.Supported(world.Version);
        var reader = new DatalogReader(MaxExpandedLength);
        reader.Symbols.Declare(world.Symbols, world.Keys);
        var authorizer = ReadBlock(reader, Messages.Required(world.Authorizer, "its authorizer"));
        if (world.Blocks.Count > SignatureChain.MaxBlocks)
        {
            throw new MalformedException("it has more blocks than a token can");
        }

        var blocks = world.Blocks.Map(block => ReadBlock(reader, block));
        var policies = world.Policies.Map(reader.ReadPolicy);
        BiscuitFact[] facts =
        [
            .. from grouping in world.FactGroups
            let origins = ReadOrigins(grouping)
            from fact in grouping.Facts
            select new BiscuitFact(reader.ReadFact(fact), origins),
        ];
        var settings = new EvaluationSettings
        {
            MaxFacts = long.CreateSaturating(limits.MaxFacts),
            MaxIterations = long.CreateSaturating(limits.MaxIterations),
            Timeout = ReadTime(limits.MaxNanoseconds),
        };
        return new SnapshotContent(
            blocks,
            authorizer with
            {
                Policies = policies,
                Declaration = ReadDeclaration(authorizer.Context),
            },
            facts,
            settings,
            long.CreateSaturating(world.Iterations),
            ReadTime(message.ElapsedNanoseconds)
        );
    }

    // The format has no comments, and an authorizer that lost its declaration would allow more. The context is free
    // text, which takes no part in a decision.
    private static DatalogBlock WithDeclarationAsContext(DatalogBlock authorizer) =>
        authorizer with
        {
            Context = authorizer.Declaration?.Print(DatalogDeclarations.CommentMark) ?? authorizer.Context,
        };

    private static Declaration? ReadDeclaration(string? context)
    {
        if (
            context is null
            || !context.StartsWith($"{DatalogDeclarations.CommentMark} trusttools:", StringComparison.Ordinal)
        )
        {
            return null;
        }

        try
        {
            return DatalogParser.ParseAuthorizer([new SourceText(context)]).Declaration;
        }
        catch (TrustSyntaxException error)
        {
            throw new MalformedException($"its declaration cannot be read: {error.Problem}");
        }
    }

    private static SnapshotBlockMessage WriteBlock(DatalogWriter writer, DatalogBlock block)
    {
        var message = new SnapshotBlockMessage
        {
            Version = (uint)BlockVersion.ToWrite(block),
            Facts = { block.Facts.Select(writer.WriteFact) },
            Rules = { block.Rules.Select(writer.WriteRule) },
            Checks = { block.Checks.Select(writer.WriteCheck) },
            Scopes = { block.Scopes.Select(writer.WriteScope) },
            ExternalKey = block.ExternalKey is null ? null : Messages.WriteKey(block.ExternalKey),
        };
        if (block.Context is not null)
        {
            message.Context = ByteString.CopyFromUtf8(block.Context);
        }

        return message;
    }

    private static DatalogBlock ReadBlock(DatalogReader reader, SnapshotBlockMessage message)
    {
        BlockVersion.Supported(message.Version);
        return reader.Read(message.Facts, message.Rules, message.Checks, message.Scopes) with
        {
            Context = message.HasContext ? Messages.ReadText(message.Context) : null,
            ExternalKey = message.ExternalKey is null ? null : Messages.ReadKey(message.ExternalKey),
        };
    }

    private static OriginMessage WriteOrigin(int block) =>
        block == Origins.AuthorizerIndex ? new() { Authorizer = new() } : new() { Block = (uint)block };

    private static Origins ReadOrigins(FactGroupMessage group) =>
        group.Origins.Aggregate(default(Origins), (all, origin) => all | ReadOrigin(origin));

    private static Origins ReadOrigin(OriginMessage origin) =>
        origin switch
        {
            { Authorizer: not null } => Origins.Of(Origins.AuthorizerIndex),
            { HasBlock: true, Block: < SignatureChain.MaxBlocks } => Origins.Of((int)origin.Block),
            _ => throw new MalformedException("a fact has an unknown origin"),
        };

    private static TimeSpan ReadTime(ulong nanoseconds) =>
        TimeSpan.FromTicks((long)(nanoseconds / TimeSpan.NanosecondsPerTick));
}
