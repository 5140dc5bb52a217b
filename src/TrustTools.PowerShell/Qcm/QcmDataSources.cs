using System.Collections;
using System.Management.Automation;
using System.Management.Automation.Runspaces;
using TrustTools.Qcm.Data;
using TrustTools.Qcm.Model;

namespace TrustTools.PowerShell;

/// <summary>A collection that is read at each query, so that changing it needs no new program.</summary>
internal sealed class CollectionSource(IEnumerable collection) : IDataSource
{
    private Tuple<object?[], SetValue>? _last;

    public SetValue Read(bool isNegative)
    {
        object?[] items;
        try
        {
            items = [.. collection.Cast<object?>().Select(Arguments.Unwrap)];
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException)
        {
            throw TrustException.InvalidArgument("the collection was being changed");
        }

        // Comparing is much cheaper than converting and indexing again, but safe only for items that cannot change inside.
        if (_last is { } last && last.Item1.SequenceEqual(items))
        {
            return last.Item2;
        }

        var set = OutsideText.ToSet(items.Select(item => QcmValues.ToValue(item)), isNegative);
        _last = Array.TrueForAll(items, item => item is string or ValueType or TrustPublicKey) ? Tuple.Create(items, set) : null;
        return set;
    }
}

/// <summary>A script block that is run at each query.</summary>
internal sealed class ScriptSource(ScriptBlock script, PSLanguageMode languageMode) : IDataSource
{
    private readonly Runspace _home = Runspace.DefaultRunspace;
    private Runspace? _own;

    public SetValue Read(bool isNegative)
    {
        if (Runspace.DefaultRunspace == _home)
        {
            return ToSet(Callback.Invoke(script), isNegative);
        }

        // A server's threads cannot enter the caller's session. Strict mode turns a variable left behind there into an error, not an empty set.
        lock (script)
        {
            var previous = Runspace.DefaultRunspace;
            try
            {
                Runspace.DefaultRunspace = _own ??= Open();
                return ToSet(Callback.Invoke(ScriptBlock.Create($"Set-StrictMode -Version 1; & {{{script}\n}}")), isNegative);
            }
            finally
            {
                Runspace.DefaultRunspace = previous;
            }
        }
    }

    private static SetValue ToSet(PSObject?[] output, bool isNegative) => OutsideText.ToSet(output.Select(item => QcmValues.ToValue(item)), isNegative);

    private Runspace Open()
    {
        var state = InitialSessionState.CreateDefault2();
        state.LanguageMode = languageMode;
        var runspace = RunspaceFactory.CreateRunspace(state);
        runspace.Open();
        return runspace;
    }
}
