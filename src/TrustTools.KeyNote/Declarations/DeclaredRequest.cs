using TrustTools.Decisions;
using TrustTools.Declarations;
using TrustTools.KeyNote.Evaluation;
using TrustTools.KeyNote.Model;
using TrustTools.Text;

namespace TrustTools.KeyNote.Declarations;

/// <summary>Why a request is not as the policy declares, and the entry that it breaks.</summary>
/// <param name="Reason">It quotes no value of the request, which could be a secret.</param>
internal sealed record RequestFault(DeclaredName Declared, string Reason);

/// <summary>The attributes of one request, spelt and typed as the policy declares them.</summary>
internal sealed class DeclaredRequest
{
    private readonly Declaration _declaration;
    private readonly Dictionary<string, AttributeValue> _values = [];
    private Dictionary<string, string>? _namesByFolding;
    private RequestFault? _fault;

    /// <param name="valuesOf">Everything that the caller gave for a name.</param>
    public DeclaredRequest(Declaration declaration, Func<DeclaredName, IEnumerable<AttributeValue>> valuesOf)
    {
        _declaration = declaration;
        foreach (var declared in declaration.Request)
        {
            var problem = Add(declared, [.. valuesOf(declared)]);
            if (problem is not null)
            {
                _fault ??= new RequestFault(declared, $"the request has {problem}");
            }
        }
    }

    public Decision Decide(IReadOnlyList<AssertionSet> sets, ComplianceQuery query)
    {
        var declaredQuery = query with
        {
            Attributes = Find,
            GivenAttributes = () => _values.ToDictionary(entry => entry.Key, entry => entry.Value.Bytes!),
            OtherSpelling = OtherSpelling,
            IsNumber = name => _values.GetValueOrDefault(name).IsNumber,
            Lookup = query.Lookup is { } lookup ? name => LookUpUndeclared(lookup, name) : null,
        };
        return _fault is null
            ? ComplianceDecider.Decide(sets, declaredQuery)
            : new KeyNoteRefusal(Outcome.Invalid, _fault.Reason, sets, declaredQuery) { Broken = _fault.Declared };
    }

    private static bool IsBlank(DeclaredName declared, AttributeValue value) =>
        value.Bytes is not null && declared.IsLeftBlank(ByteText.ToText(value.Bytes));

    /// <summary>Returns what is wrong, worded to follow "has"; null when nothing is.</summary>
    private string? Add(DeclaredName declared, AttributeValue[] given)
    {
        if (declared.FindMiscount(given.Length) is { } miscount)
        {
            return miscount;
        }

        if (given is not [var only] || IsBlank(declared, only))
        {
            return null;
        }

        var type = declared.Terms[0];
        if (DeclaredValues.Convert(type, only) is { } converted)
        {
            _values[declared.Name] = converted;
            return null;
        }

        // No condition will see it, but the audit record shows what was tried.
        if (only.Bytes is not null)
        {
            _values[declared.Name] = only;
        }

        return $"a wrong value of {declared.Name}, which must be {DeclaredValues.Expectation(type)}";
    }

    private string? Find(string name) => _values.GetValueOrDefault(name).Bytes;

    // A condition can still read a declared name in another spelling, which is a near miss.
    private string? OtherSpelling(string name)
    {
        if (_values.ContainsKey(name))
        {
            return null;
        }

        _namesByFolding ??= _values.Keys.DistinctBy(NameFolding.Fold).ToDictionary(NameFolding.Fold);
        return _namesByFolding.GetValueOrDefault(NameFolding.Fold(name));
    }

    // Reading such a name as not set could pass a test that the lookup's value fails.
    private string LookUpUndeclared(Func<string, string?> lookup, string name)
    {
        var wasAsked = _declaration.Find(name) is not null;
        return wasAsked || string.IsNullOrEmpty(lookup(name))
            ? ""
            : throw _declaration.Undeclared(Passphrases.MaskValue(name), "-Attribute");
    }
}
