using TrustTools.Qcm.Model;
using TrustTools.Qcm.Syntax;

namespace TrustTools.Qcm.Wire;

/// <summary>
/// Carries a set's <see cref="Leeway"/> beside its text, so that negative data means the same on every machine.
/// </summary>
internal static class LeewayCodec
{
    public static LeewayMessage Write(SetValue set)
    {
        var message = new LeewayMessage();
        if (set.Leeway is not { } leeway)
        {
            return message;
        }

        // Usually every entry is loose, so it is shorter to name those that are not.
        var exact = set.Listed.Where(item => !leeway.Loose.Contains(item));
        message.IsLoose = true;
        message.Exact = new SetValue([.. exact]).ToString();
        message.Shapes = leeway.Shapes is null ? "" : new SetValue(leeway.Shapes).ToString();
        return message;
    }

    public static SetValue Read(SetValue set, LeewayMessage? message)
    {
        if (message is not { IsLoose: true })
        {
            return set;
        }

        var exact = ReadSet(message.Exact);
        HashSet<Value> loose = [.. set.Listed.Where(item => item.IsComparable && !exact.Contains(item))];
        var shapes = message.Shapes.Length == 0 ? null : ReadSet(message.Shapes);
        return new SetValue(set.Listed, set.IsCofinite, new Leeway(loose, shapes));
    }

    private static HashSet<Value> ReadSet(string text) =>
        QcmParser.ParseValue(text) is SetValue { IsCofinite: false } set
            ? set.Listed
            : throw Envelope.Invalid("it is malformed");
}
