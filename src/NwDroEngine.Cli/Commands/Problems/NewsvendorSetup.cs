using NwDroEngine.Cli.Input;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands.Problems;

/// <summary>Turns the newsvendor's options into problems: one for each item, or one for all if they share a limit.</summary>
internal static class NewsvendorSetup
{
    public static Setup Read(Run run)
    {
        Arguments arguments = run.Arguments;
        arguments.Exclude(Options.Count, Options.Demand);
        arguments.OnlyWith(Options.Every, Options.Count);
        arguments.Require(arguments.Has(Options.Count) ? [] : [Options.Demand]);
        var items = new ItemTable(run, arguments.List(Options.By), hasItems: !arguments.Has(Options.Count));
        arguments.Require(Array.FindAll([Options.Underage, Options.Overage], cost => !items.Gives(cost)));
        arguments.OnlyWith(Options.Budget, Options.Prices);
        arguments.OnlyWith(Options.Prices, Options.Budget);
        bool isShared = arguments.Has(Options.Capacity) || arguments.Has(Options.Budget);
        if (isShared && items.Gives(Options.Pack))
        {
            throw Options.Pack.Error(
                "packs cannot be combined with a shared --capacity or --budget, which would need integer programming.");
        }

        string[] demands = arguments.List(Options.Demand);
        if (demands.Length > 1 && arguments.Has(Options.SoldOut))
        {
            throw Options.SoldOut.Error(
                "one column tells of one item, so give one --demand. For several items, use a long table and --by.");
        }

        DataRequest request = DataSetup.Request(run, arguments.Operands[0], OutcomeKind.Demand, demands);
        request = request with
        {
            Counts = arguments.Has(Options.Count),
            SoldOut = arguments.Text(Options.SoldOut),
            NeedsPeriods = request.NeedsPeriods || items.HasCover,
        };
        return new Setup(new DataLoader(request, run.ReadOptions()), (data, job) => Problems(arguments, items, isShared, data, job));
    }

    private static Training[] Problems(Arguments arguments, ItemTable table, bool isShared, DataSet data, SeriesJob job)
    {
        string[] names = data.OutcomeNames;
        ItemFacts[] facts = table.Of(job, names);
        Interval[] supports = arguments.IntervalEach(Options.Support, names, Interval.NonNegative);
        Interval[] limits = arguments.IntervalEach(Options.OrderLimits, names, Interval.NonNegative);
        Stock[]? stock = table.HasStock
            ? Array.ConvertAll(facts, item => new Stock { OnHand = item.OnHand ?? 0, Pack = item.Pack })
            : null;
        var trainings = new Training[names.Length];
        for (int item = 0; item < names.Length; item++)
        {
            var problem = new Newsvendor(
                facts[item].Underage ?? throw table.Lacks(Options.Underage, names[item]),
                facts[item].Overage ?? throw table.Lacks(Options.Overage, names[item]))
            {
                Support = supports[item],
                OrderLimits = limits[item],
            };
            var subject = new Subject(problem, [names[item]], new[] { names[item] })
            {
                Key = job.Key,
                Stock = stock is null ? null : [stock[item]],
            };
            trainings[item] = new Training(subject, data, [data.Outcomes[item]]) { Cover = (int)(facts[item].Cover ?? 1) };
        }

        return isShared ? [Together(trainings, stock, arguments)] : trainings;
    }

    private static Training Together(Training[] items, Stock[]? stock, Arguments arguments)
    {
        (DataSet data, string[] names) = (items[0].Data, items[0].Data.OutcomeNames);
        IEnumerable<Newsvendor> each = items.Select(item => (Newsvendor)item.Subject.Problem);
        MultiItemNewsvendor problem = UsageException.Guard(() => new MultiItemNewsvendor(each)
        {
            ItemNames = names,
            Capacity = arguments.Number(Options.Capacity, double.PositiveInfinity),
            Budget = arguments.Number(Options.Budget, double.PositiveInfinity),
            UnitCosts = arguments.NumberEach(Options.Prices, names, arguments.Has(Options.Prices) ? double.NaN : 1),
        });
        var subject = new Subject(problem, names, names) { Key = items[0].Subject.Key, Stock = stock };
        return Array.Exists(items, item => item.Cover != items[0].Cover)
            ? throw new InputException("Items that share a capacity or budget must have the same cover.")
            : new Training(subject, data, data.Outcomes) { Cover = items[0].Cover };
    }
}
