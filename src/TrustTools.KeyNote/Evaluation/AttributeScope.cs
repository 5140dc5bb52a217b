using TrustTools.KeyNote.Model;
using TrustTools.KeyNote.Syntax;
using TrustTools.Limits;

namespace TrustTools.KeyNote.Evaluation;

/// <summary>The attributes of one query, built-in ones included. Each keeps one value for the whole query.</summary>
internal sealed class AttributeScope(ComplianceQuery query)
{
    private const int LookupCost = 1000;

    private readonly string[] _values = Array.ConvertAll([.. query.Values], ByteText.From);

    // Most queries read a few attributes many times, and comparing a few names costs less than hashing one.
    private readonly (string? Name, string Value)[] _first = new (string?, string)[4];
    private int _firstCount;
    private Dictionary<string, string>? _later;

    public ComplianceQuery Query => query;

    /// <summary>A name outside the query's list gives the lowest value.</summary>
    public int RankOf(string value) => Math.Max(0, Array.IndexOf(_values, value));

    /// <summary>The attribute's bytes; null when only the lookup knows it and the lookup may not be asked.</summary>
    public string? Find(string name, bool mayLookUp, WorkBudget budget)
    {
        for (var i = 0; i < _firstCount; i++)
        {
            if (_first[i].Name == name)
            {
                return _first[i].Value;
            }
        }

        if (_later is not null && _later.TryGetValue(name, out var value))
        {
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

        return value is null ? null : Remember(name, value);
    }

    private string Remember(string name, string value)
    {
        if (_firstCount < _first.Length)
        {
            _first[_firstCount++] = (name, value);
        }
        else
        {
            (_later ??= [])[name] = value;
        }

        return value;
    }
}
