using System.Runtime.InteropServices;
using System.Text;

namespace TrustTools.Policy.Model;

/// <summary>Numbers the entities. A query's table lies over its policy's, which is only read, and holds the names first seen in the query.</summary>
internal sealed class EntityTable(EntityTable? shared = null)
{
    private readonly Dictionary<string, int> _numbers = [];
    private readonly List<(string Identifier, string? Name)> _entities = [];
    private readonly List<Sort> _sorts = [];
    private readonly int _first = shared?.Count ?? 0;

    public int Count => _first + _entities.Count;

    /// <summary>
    /// The identifier of a name from outside. Letters and digits stay, as does an underscore between two of them;
    /// any other character becomes <c>__HEX_</c>, so different names never share an identifier.
    /// </summary>
    public static string IdentifierFor(Sort sort, string name)
    {
        var identifier = new StringBuilder(name.Length + 2).Append(sort.Letter()).Append('_');
        for (var i = 0; i < name.Length; i++)
        {
            var stays = char.IsAsciiLetterOrDigit(name[i])
                || (name[i] == '_' && i > 0 && i + 1 < name.Length && char.IsAsciiLetterOrDigit(name[i - 1]) && char.IsAsciiLetterOrDigit(name[i + 1]));
            _ = stays ? identifier.Append(name[i]) : identifier.Append(null, $"__{(int)name[i]:X}_");
        }

        return identifier.ToString();
    }

    public int? Find(string identifier) => shared?.Find(identifier) ?? (_numbers.TryGetValue(identifier, out var number) ? number : null);

    /// <param name="name">The name it came with, if it came from outside.</param>
    public int Intern(string identifier, string? name = null)
    {
        if (shared?.Find(identifier) is { } known)
        {
            return known;
        }

        ref var number = ref CollectionsMarshal.GetValueRefOrAddDefault(_numbers, identifier, out var exists);
        if (!exists)
        {
            number = Count;
            _entities.Add((identifier, name));
            _sorts.Add(Sorts.OfLetter(identifier[0]));
        }
        else if (name is not null)
        {
            _entities[number - _first] = (_entities[number - _first].Identifier, name);
        }

        return number;
    }

    public Sort SortOf(int entity) => entity < _first ? shared!.SortOf(entity) : _sorts[entity - _first];

    public string Identifier(int entity) => Entry(entity).Identifier;

    /// <summary>The name as it came.</summary>
    public string Name(int entity) => Entry(entity).Name ?? Identifier(entity);

    /// <summary>Text that parses back to the entity: its identifier, or its name in quotes where that reads better.</summary>
    public string Spell(int entity) => Entry(entity) is (var identifier, { } name) && identifier.Length != name.Length + 2 && !name.Any(char.IsControl)
        ? $"{identifier[0]}\"{name.Replace("\"", "\"\"")}\""
        : Identifier(entity);

    public IEnumerable<int> OfSort(Sort sorts) => Enumerable.Range(0, Count).Where(entity => (SortOf(entity) & sorts) != 0);

    private (string Identifier, string? Name) Entry(int entity) => entity < _first ? shared!.Entry(entity) : _entities[entity - _first];
}
