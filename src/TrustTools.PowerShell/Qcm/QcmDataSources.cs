using System.Collections;
using System.Management.Automation;
using System.Management.Automation.Runspaces;
using TrustTools.Qcm.Data;
using TrustTools.Qcm.Model;

namespace TrustTools.PowerShell;

/// <summary>A collection that is read at each query, so that changing it needs no new program.</summary>
internal sealed class CollectionSource(IEnumerable collection, bool isExact) : IDataSource
{
    private Reading? _last;

    public SetValue Read(bool isNegative)
    {
        object?[] items;
        try
        {
            items = [.. collection.Cast<object?>()];
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException)
        {
            throw TrustException.InvalidArgument("the collection was being changed");
        }

        // Comparing is much cheaper than converting and indexing again, but safe only for items that cannot change
        // inside.
        if (_last is { } last && last.Items.SequenceEqual(items.Select(Arguments.Unwrap)))
        {
            return last.Set;
        }

        var set = QcmRows.ToSet(items, isNegative, isExact);
        var plain = Array.ConvertAll(items, Arguments.Unwrap);
        _last = Array.TrueForAll(plain, item => item is string or ValueType or TrustPublicKey)
            ? new Reading(plain, set)
            : null;
        return set;
    }

    private sealed record Reading(object?[] Items, SetValue Set);
}

/// <summary>A script block that is run at each query.</summary>
internal sealed class ScriptSource(ScriptBlock script, PSLanguageMode languageMode, bool isExact) : IDataSource
{
    private readonly Runspace _home = Runspace.DefaultRunspace;
    private Runspace? _own;

    public SetValue Read(bool isNegative)
    {
        if (Runspace.DefaultRunspace == _home)
        {
            return ToSet(Callback.Invoke(script), isNegative);
        }

        // A server's threads cannot enter the caller's session. Strict mode turns a variable left behind there into an
        // error, not an empty set.
        lock (script)
        {
            var previous = Runspace.DefaultRunspace;
            try
            {
                Runspace.DefaultRunspace = _own ??= Open();
                return ToSet(
                    Callback.Invoke(ScriptBlock.Create($"Set-StrictMode -Version 1; & {{{script}\n}}")),
                    isNegative
                );
            }
            finally
            {
                Runspace.DefaultRunspace = previous;
            }
        }
    }

    private SetValue ToSet(PSObject?[] output, bool isNegative) => QcmRows.ToSet(output, isNegative, isExact);

    private Runspace Open()
    {
        var state = InitialSessionState.CreateDefault2();
        state.LanguageMode = languageMode;
        var runspace = RunspaceFactory.CreateRunspace(state);
        runspace.Open();
        return runspace;
    }
}
