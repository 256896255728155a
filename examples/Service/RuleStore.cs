using NwDroEngine;

namespace Service;

/// <summary>
/// The rule in use, and its file. A rule is immutable, so requests take no lock: each works on the rule that it found, while a
/// writer prepares the next.
/// </summary>
internal sealed class RuleStore
{
    private readonly string _path;
    private readonly Lock _writing = new();
    private volatile DecisionRule _current;

    public RuleStore(string path)
    {
        using FileStream file = File.OpenRead(_path = path);
        _current = Read(file);
    }

    public DecisionRule Current => _current;

    /// <summary>Loads a rule that decides on one thread, since the requests already fill the cores.</summary>
    public static DecisionRule Read(Stream file) => DecisionRule.Load(file, new RuleLoadOptions { Threads = 1 });

    /// <summary>Saves the next rule and then serves it. If either step fails, the old rule and its file stay.</summary>
    public DecisionRule Change(Func<DecisionRule, DecisionRule> next)
    {
        lock (_writing)
        {
            DecisionRule rule = next(_current);
            rule.Save(_path);
            return _current = rule;
        }
    }
}
