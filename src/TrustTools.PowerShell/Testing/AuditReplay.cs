using System.Collections;
using TrustTools.Biscuit.Syntax;
using TrustTools.Qcm.Model;
using TrustTools.Qcm.Syntax;
using TrustTools.Text;

namespace TrustTools.PowerShell;

/// <summary>Turns a logged request back into the parameters of the command that decides it.</summary>
internal static class AuditReplay
{
    public static Dictionary<string, object?> ToParameters(AuditRequest request, TrustLanguage language)
    {
        var parameters = new Dictionary<string, object?>(StringComparer.OrdinalIgnoreCase);
        foreach (var (name, value) in List(request, language).Where(parameter => parameter.Value is not null))
        {
            parameters[name] = value;
        }

        return parameters;
    }

    private static (string Name, object? Value)[] List(AuditRequest request, TrustLanguage language) =>
        language switch
        {
            TrustLanguage.Biscuit =>
            [
                (
                    "Block",
                    Array.ConvertAll(Required(request.Blocks), block =>
                        Required(block).ExternalKey is null
                            ? (object)block.Datalog
                            : new Hashtable { ["Datalog"] = block.Datalog, ["ExternalKey"] = block.ExternalKey }
                    )
                ),
                ("Fact", DatalogParser.ParseBlock([new SourceText(Required(request.Facts))]).Facts),
                (
                    "Parameter",
                    request.Parameters?.ToDictionary(entry => entry.Key, entry => ToParameter(Required(entry.Value)))
                ),
                ("NoTime", true),
            ],
            TrustLanguage.KeyNote =>
            [
                ("Requester", Required(request.Requesters)),
                ("Attribute", request.Attributes),
                ("Values", request.Values),
                ("Minimum", request.Minimum),
                ("Assertion", request.Credentials),
            ],
            TrustLanguage.Policy => [("Query", Required(request.Query))],
            _ =>
            [
                ("Value", ToValue(Required(request.Value))),
                ("Set", request.Set),
                ("Principal", request.Principals),
                ("Certificate", request.Credentials),
                ("Time", request.Time),
            ],
        };

    private static T Required<T>(T? member)
        where T : class => member ?? throw AuditLog.Invalid("a part of its request is missing");

    private static object ToParameter(string text) =>
        text.StartsWith("ed25519/", StringComparison.Ordinal) || text.StartsWith("secp256r1/", StringComparison.Ordinal)
            ? text
        : DatalogParser.ParseBlock([new SourceText($"value({text});")]).Facts is [{ Terms: [var term] }] ? term
        : throw AuditLog.Invalid("a parameter is not one term");

    private static Value ToValue(string text) =>
        new QcmParser(new SourceText(text), KeyNames.None).ParseQuery().Body is Literal literal
            ? literal.Value
            : throw AuditLog.Invalid("its value is not a constant");
}
