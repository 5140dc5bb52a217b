using System.Collections;
using System.Management.Automation;
using TrustTools.Qcm;
using TrustTools.Qcm.Data;
using TrustTools.Qcm.Syntax;

namespace TrustTools.PowerShell;

[Cmdlet(VerbsData.Import, "QcmProgram")]
[OutputType(typeof(QcmProgram))]
public sealed class ImportQcmProgramCommand : SourceCmdlet
{
    [Parameter]
    [ValidateNotNull]
    public object? Self { get; set; }

    [Parameter]
    public object? Principal { get; set; }

    [Parameter]
    [ValidateNotNull]
    public object? Data { get; set; }

    private protected override void End()
    {
        var sources = ReadSources();
        var data = Data is null ? null : Arguments.Entries(Data, nameof(Data)).ToDictionary(entry => entry.Name, entry => ToSource(entry.Name, entry.Value));
        WriteObject(sources.Length > 0 || data is not null
            ? new QcmProgram(sources, new KeyNames(Self is null ? null : KeyArguments.PublicKey(Self, nameof(Self)), QcmArguments.Aliases(Principal)), data)
            : throw TrustException.InvalidArgument("Give -Text, -Path or -Data."));
    }

    // Null is refused: it is what a failed import leaves, and must not read as "nothing is revoked".
    private IDataSource ToSource(string name, object? value) => Arguments.Unwrap(value) switch
    {
        ScriptBlock script => new ScriptSource(script, SessionState.LanguageMode),
        string or FileInfo or PathInfo => ToFile(name, value, hasHeader: null),
        IDictionary { Count: 2 } when Arguments.TryGetMember(value, "Path", out var path) && Arguments.TryGetMember(value, "Header", out var header) && Arguments.Unwrap(header) is bool hasHeader =>
            ToFile(name, path, hasHeader),
        IEnumerable collection and not IDictionary => new CollectionSource(collection),
        null or IDictionary => throw Arguments.WrongType(nameof(Data), $"a collection, a file, @{{ Path = ...; Header = $false }} or a script block for {name}", value),
        _ => new CollectionSource(new[] { value }),
    };

    private FileSource ToFile(string name, object? value, bool? hasHeader) => ResolveLiteralPath(Arguments.Paths(value, nameof(Data))[0]) is var path && FileSource.Handles(path)
        ? new FileSource(path, hasHeader)
        : throw TrustException.InvalidArgument($"The text for {name} in -Data must be the path of a .csv or .json file; for a set of one string, write @('...').");
}
