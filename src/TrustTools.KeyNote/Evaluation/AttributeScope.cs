using TrustTools.KeyNote.Model;
using TrustTools.KeyNote.Syntax;
using TrustTools.Limits;

namespace TrustTools.KeyNote.Evaluation;

/// <summary>The attributes of one query, built-in ones included. Each keeps one value for the whole query.</summary>
internal sealed class AttributeScope(ComplianceQuery query)
{
    private const int LookupCost = 1000;

    private readonly Dictionary<string, string> _known = [];
    private readonly string[] _values = Array.ConvertAll([.. query.Values], ByteText.From);
    private (string? Name, string? Value) _latest;

    public ComplianceQuery Query => query;

    /// <summary>A name outside the query's list gives the lowest value.</summary>
    public int RankOf(string value) => Math.Max(0, Array.IndexOf(_values, value));

    /// <summary>The attribute's bytes; null when only the lookup knows it and the lookup may not be asked.</summary>
    public string? Find(string name, bool mayLookUp, WorkBudget budget)
    {
        // Along a chain, every link tends to test the same attribute.
        if (name == _latest.Name)
        {
            return _latest.Value;
        }

        if (_known.TryGetValue(name, out var value))
        {
            _latest = (name, value);
            return value;
        }

        value = name switch
        {
            "_MIN_TRUST" => _values[0],
            "_MAX_TRUST" => _values[^1],
            "_VALUES" => string.Join(',', _values),
            "_ACTION_AUTHORIZERS" => ByteText.From(string.Join(',', query.Requesters.Distinct())),
            _ when name.StartsWith('_') || !KeyNoteScanner.IsName(name) => "",
            _ => query.Attributes(name) ?? (query.Lookup is null ? "" : null),
        };
        if (value is null && mayLookUp)
        {
            value = query.Lookup!(name) ?? "";
            budget.Spend(LookupCost);
            budget.Checkpoint();
        }

        return value is null ? null : _known[name] = value;
    }
}
