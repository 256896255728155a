using NwDroEngine.Cli.Output;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands.Deciding;

/// <summary>Gathers a run's rules for --save-rule.</summary>
internal sealed class RuleFile
{
    // A rule's saved form is far smaller than the rule, whose forests may take a megabyte.
    private readonly List<DecisionRule> rules = [];

    /// <summary>The rules, each with the tool's note. Any thread may call it.</summary>
    public static DecisionRule[] Noted(IEnumerable<Fitted> fitted) => [.. fitted.Select(each => each.Rule)];

    public void Add(DecisionRule[] noted) => rules.AddRange(noted);

    public void Save(Run run) => run.Terminal.Warn(Code.NoEffect, $"{rules.Count} {Options.SaveRule}");
}
