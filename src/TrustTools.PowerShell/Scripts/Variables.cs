using System.Management.Automation.Language;
using TrustTools.Limits;

namespace TrustTools.PowerShell.Scripts;

/// <summary>Connects each place that sets a variable with the places that may read that value.</summary>
internal sealed class Variables
{
    private readonly Dictionary<Ast, List<VariableExpressionAst>> _readers = [];
    private readonly Dictionary<Ast, List<VariableExpressionAst>> _writers = [];
    private readonly ILookup<string, VariableExpressionAst> _uses;
    private readonly WorkBudget _budget;

    public Variables(List<Ast> nodes, WorkBudget budget)
    {
        _budget = budget;
        _uses = nodes.OfType<VariableExpressionAst>().ToLookup(use => use.Name(), StringComparer.OrdinalIgnoreCase);
        foreach (var uses in _uses.Where(uses => !uses.Key.Is("null", "_")))
        {
            var writes = uses.Where(use => Setter(use) is not null).ToList();
            var ordered = writes.OrderBy(TakesEffectAt).ToList();
            var byScope = ordered.GroupBy(Home).ToDictionary(scope => scope.Key, scope => scope.ToList());
            foreach (var read in uses.Except(writes))
            {
                Connect(read, byScope);
            }
        }
    }

    /// <summary>The assignment, parameter or loop that sets this variable, or one of its members, here.</summary>
    public static Ast? Setter(VariableExpressionAst variable)
    {
        Ast target = variable;
        while (target.Parent is AttributedExpressionAst || MemberOwner(target.Parent) == target)
        {
            target = target.Parent;
        }

        return target.Parent switch
        {
            AssignmentStatementAst assignment when assignment.Left == target => assignment,
            ParameterAst parameter when parameter.Name == target => parameter,
            ForEachStatementAst loop when loop.Variable == target => loop,
            _ => null,
        };
    }

    public static Ast? MemberOwner(Ast? node) =>
        node switch
        {
            MemberExpressionAst member => member.Expression,
            IndexExpressionAst index => index.Target,
            _ => null,
        };

    public IEnumerable<VariableExpressionAst> Named(string name) => _uses[name];

    public List<VariableExpressionAst> Readers(VariableExpressionAst write) => _readers.GetValueOrDefault(write) ?? [];

    public List<VariableExpressionAst> Writers(VariableExpressionAst read) => _writers.GetValueOrDefault(read) ?? [];

    /// <summary>What is assigned to a variable that is set in just one place; otherwise the node.</summary>
    public Ast Resolve(Ast node)
    {
        var bare = node.Bare();
        if (bare is not VariableExpressionAst read || Writers(read) is not [var only] || !Replaces(only))
        {
            return bare;
        }

        return Setter(only) is AssignmentStatementAst assignment ? assignment.Right.Bare() : bare;
    }

    private static bool Replaces(VariableExpressionAst write) =>
        MemberOwner(write.Parent) is null
        && Setter(write) is not AssignmentStatementAst { Operator: not TokenKind.Equals };

    private static int TakesEffectAt(VariableExpressionAst write) =>
        (Setter(write) as AssignmentStatementAst ?? (Ast)write).Extent.EndOffset;

    // A script block may run in its caller's scope, so only functions are taken to have variables of their own.
    private static Ast Home(VariableExpressionAst variable)
    {
        var isShared = variable.VariablePath.IsScript || variable.VariablePath.IsGlobal;
        return isShared ? variable.Ancestors().Last() : Homes(variable).First();
    }

    private static IEnumerable<Ast> Homes(Ast node) =>
        node.Ancestors()
            .Where(outer =>
                outer is FunctionDefinitionAst or { Parent: null }
                || outer is ScriptBlockAst { ParamBlock: not null, Parent: not FunctionDefinitionAst }
            );

    private void Connect(VariableExpressionAst read, Dictionary<Ast, List<VariableExpressionAst>> byScope)
    {
        List<VariableExpressionAst> found = [];
        _writers[read] = found;
        var isOwnScope = true;
        foreach (var home in Homes(read))
        {
            // A function runs when it is called, which may be after anything that its outer scopes set.
            var writes = byScope.GetValueOrDefault(home) ?? [];
            var last = isOwnScope ? LastBefore(read, writes) : writes.Count - 1;
            for (var i = last; i >= 0; i--)
            {
                _budget.Spend(Script.StepsPerVisit);
                found.Add(writes[i]);
                _readers.TryAdd(writes[i], []);
                _readers[writes[i]].Add(read);
                if (Replaces(writes[i]) && AlwaysPrecedes(writes[i], read))
                {
                    return;
                }
            }

            isOwnScope = false;
        }
    }

    private int LastBefore(VariableExpressionAst read, List<VariableExpressionAst> writes)
    {
        var low = 0;
        var high = writes.Count;
        while (low < high)
        {
            _budget.Spend();
            var middle = (low + high) / 2;
            if (TakesEffectAt(writes[middle]) <= read.Extent.StartOffset)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low - 1;
    }

    private static bool AlwaysPrecedes(VariableExpressionAst write, VariableExpressionAst read) =>
        write
            .Ancestors()
            .First(outer => outer is StatementBlockAst or ScriptBlockAst or FunctionDefinitionAst)
            .Contains(read);
}
