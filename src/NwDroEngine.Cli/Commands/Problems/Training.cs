using NwDroEngine.Cli.Input;

namespace NwDroEngine.Cli.Commands.Problems;

/// <summary>A subject with the data to fit it to.</summary>
/// <param name="Subject">What is decided.</param>
/// <param name="Data">The series.</param>
/// <param name="Outcomes">The columns of it that are the subject's outcomes.</param>
internal sealed record Training(Subject Subject, DataSet Data, ColumnValues[] Outcomes)
{
    /// <summary>How many periods each decision must last.</summary>
    public int Cover { get; init; } = 1;

    /// <summary>The value for <see cref="FitOptions.Gap"/>, once the history is made.</summary>
    public int Gap { get; private init; } = 1;

    /// <summary>The history, once it is made. It has a row for each of the data's.</summary>
    public History History { get; private init; } = null!;

    /// <summary>Makes the history for deciding so many periods ahead, or for no particular period if that is 0.</summary>
    /// <param name="ahead">The periods.</param>
    /// <param name="split">The split, in a backtest.</param>
    public Training For(int ahead, BacktestSplit? split = null) => Located(() =>
    {
        History history = Data.History(Outcomes);
        history = Data.SoldOut is { } soldOut ? history.WithCensoring(Array.ConvertAll(soldOut.Numbers!, count => count > 0)) : history;
        return ahead == 0 && Cover == 1 ? this with { History = history, Gap = Data.RowsPerDate } : InPeriods(history, ahead, split);
    });

    /// <summary>Calls the library. A fault that it finds in one row is reported at that row's place in the file.</summary>
    public T Located<T>(Func<T> use)
    {
        try
        {
            return use();
        }
        catch (SampleException fault)
        {
            bool isNegative = Subject.IsOrders && fault.ParamName is "sample" or "history"
                && Outcomes.ElementAtOrDefault(fault.Column ?? 0)?.Numbers![fault.Row] < 0;
            string cure = fault.ParamName == "dates" ? " Give --every to make one row for each period."
                : isNegative ? " If it stands for goods returned, --support -inf:inf allows it, and --every week nets it off."
                : "";
            throw new InputException(Data.Locate(fault, Outcomes).Message + cure);
        }
    }

    private Training InPeriods(History history, int ahead, BacktestSplit? split)
    {
        Horizon horizon =
            UsageException.Guard(() => new Horizon { Ahead = Math.Max(ahead, 1), Cover = Cover, DerivesCovariates = ahead > 0 });
        int? fitRows = split is null ? null : Math.Max(1, split.IsRolling ? split.Rows : split.Rows - horizon.Gap + 1);
        horizon = horizon with { FitRows = fitRows };
        PeriodHistory periods = Data.Dates is { } dates
            ? new(history, Stamp.Starts(dates), Data.Spacing!, horizon, Subject.OutcomeNames)
            : new(history, horizon, Subject.OutcomeNames);
        Target? target = null;
        if (ahead > 0)
        {
            CovariateValue[] derived = [.. periods.Next([.. history.QueryAt(0)])];
            Spacing? spacing = Data.Spacing;
            target = periods.NextDate is { } next
                ? new Target(ahead, StampOf(next), spacing!.DateOf(spacing.IndexOf(next) + 1), derived[history.Covariates.Count..])
                : new Target(ahead, null, default, derived[history.Covariates.Count..]);
        }

        int[] rows = [.. periods.Rows];
        return this with
        {
            Subject = Subject with { Target = target },
            Data = Data.Keep(rows),
            Outcomes = Array.ConvertAll(Outcomes, series => series.Keep(rows)),
            History = periods.History,
            Gap = horizon.Gap,
        };
    }

    /// <summary>A date written as precisely as the history's are.</summary>
    private Stamp StampOf(DateTime date) => new(date, Data.Spacing!.Length.TotalDays < 1 ? Precision.Time : Stamp.Finest(Data.Dates!));
}
