using NwDroEngine.Cli.Input;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands.Problems;

/// <summary>Turns the newsvendor's options into problems: one for each item, or one for all if they share a limit.</summary>
internal static class NewsvendorSetup
{
    public static Subject[] Read(Run run)
    {
        Arguments arguments = run.Arguments;
        arguments.Require(Options.Demand, Options.Underage, Options.Overage);
        arguments.OnlyWith(Options.Budget, Options.Prices);
        arguments.OnlyWith(Options.Prices, Options.Budget);
        DataSet data = run.Load(arguments.Operands[0], arguments.List(Options.Demand));
        Newsvendor[] items = Items(arguments, data.OutcomeNames);
        if (arguments.Has(Options.Capacity) || arguments.Has(Options.Budget))
        {
            return [Together(items, data, arguments)];
        }

        var subjects = new Subject[items.Length];
        for (int item = 0; item < items.Length; item++)
        {
            subjects[item] = new Subject(items[item], data, [data.Outcomes[item]], new[] { data.Outcomes[item].Name });
        }

        return subjects;
    }

    private static Newsvendor[] Items(Arguments arguments, string[] names)
    {
        double[] underage = arguments.NumberEach(Options.Underage, names);
        double[] overage = arguments.NumberEach(Options.Overage, names);
        Interval[] supports = arguments.IntervalEach(Options.Support, names, Interval.NonNegative);
        Interval[] limits = arguments.IntervalEach(Options.OrderLimits, names, Interval.NonNegative);
        var items = new Newsvendor[names.Length];
        for (int item = 0; item < names.Length; item++)
        {
            items[item] = new Newsvendor(underage[item], overage[item]) { Support = supports[item], OrderLimits = limits[item] };
        }

        return items;
    }

    private static Subject Together(Newsvendor[] items, DataSet data, Arguments arguments)
    {
        var problem = new MultiItemNewsvendor(items)
        {
            ItemNames = data.OutcomeNames,
            Capacity = arguments.Number(Options.Capacity, double.PositiveInfinity),
            Budget = arguments.Number(Options.Budget, double.PositiveInfinity),
            UnitCosts = arguments.NumberEach(Options.Prices, data.OutcomeNames, arguments.Has(Options.Prices) ? double.NaN : 1),
        };
        return new Subject(problem, data, data.Outcomes, data.OutcomeNames);
    }
}
