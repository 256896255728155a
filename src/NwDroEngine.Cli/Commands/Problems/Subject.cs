using NwDroEngine.Cli.Input;

namespace NwDroEngine.Cli.Commands.Problems;

/// <summary>A run's data, and how each series of it becomes problems.</summary>
internal sealed record Setup(DataLoader Source, Func<DataSet, SeriesJob, Training[]> Problems);

/// <summary>The period that a decision is for.</summary>
/// <param name="Ahead">How many periods after the last known one it is.</param>
/// <param name="Date">Its date, if the rows have dates.</param>
/// <param name="End">The date of the period after it.</param>
/// <param name="Derived">Its values of the covariates that follow the named ones.</param>
internal sealed record Target(int Ahead, Stamp? Date, DateTime End, CovariateValue[] Derived);

/// <summary>What is decided: a problem, with the names of its outcomes and decisions.</summary>
internal sealed record Subject(RobustProblem Problem, string[] OutcomeNames, IReadOnlyList<string> DecisionNames)
{
    public SeriesKey Key { get; init; } = SeriesKey.None;

    /// <summary>Each item's stock, if any is given. The problem's limits then apply to what is bought.</summary>
    public Stock[]? Stock { get; init; }

    public Target? Target { get; init; }

    public string Name => Names.List(OutcomeNames);

    /// <summary>Whether each decision is the order of one item.</summary>
    public bool IsOrders => Problem is Newsvendor or MultiItemNewsvendor;

    /// <summary>
    /// The problem to tune on. Limits on what is bought today say nothing of the stock that past periods needed, so with stock on
    /// hand they are left out.
    /// </summary>
    public RobustProblem TunedProblem => Stock is null || Array.TrueForAll(Stock, stock => stock.OnHand == 0)
        ? Problem
        : WithLimits(Problem, _ => Interval.NonNegative, double.PositiveInfinity, double.PositiveInfinity);

    /// <summary>The query with the period's derived covariates after the named ones.</summary>
    public Query Complete(Query named) => Target is null ? named : Query.Of([.. named, .. Target.Derived]);

    /// <summary>A newsvendor problem with other limits on its orders.</summary>
    public static RobustProblem WithLimits(RobustProblem problem, Func<int, Interval> limits, double capacity, double budget)
    {
        Newsvendor Limited(Newsvendor item, int index) =>
            new(item.Underage, item.Overage) { Support = item.Support, OrderLimits = limits(index) };
        return problem is MultiItemNewsvendor many
            ? new MultiItemNewsvendor(many.Items.Select(Limited))
            {
                ItemNames = many.ItemNames,
                UnitCosts = many.UnitCosts,
                Capacity = capacity,
                Budget = budget,
            }
            : Limited((Newsvendor)problem, 0);
    }
}

/// <summary>What the rows of a history are called: their dates, or else their lines in the file.</summary>
internal sealed record RowLabels(Stamp[]? Dates, int[] Lines)
{
    public int Count => Dates?.Length ?? Lines.Length;

    public string Heading => Dates is null ? "line" : "date";

    public string this[int row] => Dates?[row].ToString() ?? $"{Lines[row]}";

    public static RowLabels Of(DataSet data) =>
        new(data.Dates, data.IsDated ? [] : Array.ConvertAll(data.Rows, data.Timeline.Table.Line));
}
