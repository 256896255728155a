using NwDroEngine.Cli.Output;

namespace NwDroEngine.Cli.Commands.Backtesting;

/// <summary>How policies appear to scripts and to people.</summary>
internal static class Policies
{
    public static string Word(Policy policy) => policy switch
    {
        Policy.EqualWeight => "ew",
        Policy.NaiveSo => "naive-so",
        Policy.NwSo => "nw-so",
        Policy.NaiveDro => "naive-dro",
        _ => "nw-dro",
    };

    /// <summary>The policy with its rule for the radius, if it has a ball.</summary>
    public static string Label(Policy policy, RadiusRule rule) =>
        policy is Policy.NaiveDro or Policy.NwDro ? $"{Word(policy)} {rule}" : Word(policy);

    public static string Label(PolicyResult result) => Label(result.Policy, result.RadiusRule);

    /// <summary>Adds the keys that every backtest has.</summary>
    public static Fields With(this Fields fields, PolicyResult result)
    {
        fields["policy"] = Word(result.Policy);
        fields["radius"] = result.Radius;
        fields["radiusRule"] = result.RadiusRule.ToString();
        fields["periods"] = result.Periods.Count;
        fields["failures"] = result.Failures;
        return fields;
    }
}
