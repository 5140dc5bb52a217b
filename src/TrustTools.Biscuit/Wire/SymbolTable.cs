using Google.Protobuf;
using Google.Protobuf.Collections;
using TrustTools.Biscuit.Datalog;

namespace TrustTools.Biscuit.Wire;

/// <summary>
/// The strings and keys that a token's blocks refer to by number. A third-party block has a table of its own.
/// </summary>
internal sealed class SymbolTable
{
    private const int FirstCustomIndex = 1024;

    private static readonly StringTerm[] Defaults = Array.ConvertAll(
        [
            "read",
            "write",
            "resource",
            "operation",
            "right",
            "time",
            "role",
            "owner",
            "tenant",
            "namespace",
            "user",
            "team",
            "service",
            "admin",
            "email",
            "group",
            "member",
            "ip_address",
            "client",
            "client_ip",
            "domain",
            "path",
            "version",
            "cluster",
            "node",
            "hostname",
            "nonce",
            "query",
        ],
        (string name) => new StringTerm(name)
    );

    private static readonly Dictionary<string, int> DefaultIndexes = Defaults
        .Select((symbol, index) => (symbol.Value, index))
        .ToDictionary();

    private readonly List<StringTerm> _symbols = [];
    private readonly Dictionary<string, int> _symbolIndexes = [];
    private readonly List<TrustPublicKey> _keys = [];
    private readonly Dictionary<TrustPublicKey, int> _keyIndexes = [];

    public (int Symbols, int Keys) Size => (_symbols.Count, _keys.Count);

    /// <summary>
    /// Appends what a block declares. Redeclaring an entry would give one string two numbers in other implementations.
    /// </summary>
    public void Declare(RepeatedField<ByteString> symbols, RepeatedField<KeyMessage> keys)
    {
        var firstNew = FirstCustomIndex + _symbols.Count;
        foreach (var symbol in symbols.Map(Messages.ReadText))
        {
            if (DefaultIndexes.ContainsKey(symbol) || _symbolIndexes.GetValueOrDefault(symbol, firstNew) < firstNew)
            {
                throw new MalformedException("it declares a symbol that is already defined");
            }

            Append(symbol);
        }

        foreach (var key in keys.Map(Messages.ReadKey))
        {
            if (!_keyIndexes.TryAdd(key, _keys.Count))
            {
                throw new MalformedException("it declares a public key that is already defined");
            }

            _keys.Add(key);
        }
    }

    public StringTerm Symbol(ulong index)
    {
        if (index < (ulong)Defaults.Length)
        {
            return Defaults[index];
        }

        if (index >= FirstCustomIndex && index - FirstCustomIndex < (ulong)_symbols.Count)
        {
            return _symbols[(int)(index - FirstCustomIndex)];
        }

        throw new MalformedException($"it uses symbol {index}, which is not defined");
    }

    public TrustPublicKey Key(long index) =>
        index >= 0 && index < _keys.Count
            ? _keys[(int)index]
            : throw new MalformedException($"it trusts key {index}, which is not defined");

    public uint Intern(string symbol)
    {
        if (DefaultIndexes.TryGetValue(symbol, out var index) || _symbolIndexes.TryGetValue(symbol, out index))
        {
            return (uint)index;
        }

        return (uint)Append(symbol);
    }

    public int Intern(TrustPublicKey key)
    {
        if (_keyIndexes.TryAdd(key, _keys.Count))
        {
            _keys.Add(key);
        }

        return _keyIndexes[key];
    }

    public IEnumerable<ByteString> SymbolsFrom(int start) =>
        _symbols.Skip(start).Select(symbol => ByteString.CopyFromUtf8(symbol.Value));

    public IEnumerable<KeyMessage> KeysFrom(int start) => _keys.Skip(start).Select(Messages.WriteKey);

    public SymbolTable Copy()
    {
        var copy = new SymbolTable();
        foreach (var symbol in _symbols)
        {
            copy.Append(symbol.Value);
        }

        foreach (var key in _keys)
        {
            copy.Intern(key);
        }

        return copy;
    }

    private int Append(string symbol)
    {
        var index = FirstCustomIndex + _symbols.Count;
        _symbolIndexes.TryAdd(symbol, index);
        _symbols.Add(new StringTerm(symbol));
        return index;
    }
}
