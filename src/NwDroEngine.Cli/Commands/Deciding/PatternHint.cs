using NwDroEngine.Cli.Input;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands.Deciding;

/// <summary>Points to an option that the demand plainly calls for, though the command is sound without it.</summary>
internal static class PatternHint
{
    // In three weeks of pure noise, the weekday explains this share of the variance about once in a hundred times.
    private const int LeastRows = 21;
    private const double LeastExplained = 0.65;

    // The first rows show what a column holds as well as all of them do.
    private const int ProbedRows = 500;

    public static string? For(DataSet data, DataLoader source, Arguments arguments) =>
        source.Request.Kind != OutcomeKind.Demand ? null : ForLabels(source) ?? ForDates(data, source, arguments);

    /// <summary>A log of several products that is summed whole gives their total, which few planners want.</summary>
    private static string? ForLabels(DataLoader source)
    {
        if (source.Request is not { Every: not null, By: [] } || source.Main.Stamps is not { } dates)
        {
            return null;
        }

        int[] rows = [.. source.Series[0].Rows.Take(ProbedRows)];
        bool IsSameDay(int index) => index > 0 && dates[rows[index]].Start.Date == dates[rows[index - 1]].Start.Date;
        bool VariesWithinDays(Column column) => Labels.Read(column, rows, text => Labels.Fold(text)) is var labels
            && 2 * labels.Distinct().Count() <= rows.Length
            && labels.Where((label, index) => IsSameDay(index) && label != labels[index - 1]).Any();
        Column?[] taken = [source.Main.DateColumn, TimeOfDay.Find(source.Main.Table), source.SoldOut, .. source.Covariates];
        string[] names =
        [
            .. from column in source.Main.Table.Columns
               where !taken.Contains(column) && !column.IsNumeric && VariesWithinDays(column)
               select column.Name,
        ];
        return names.Length == 0
            ? null
            : $"Rows that differ in {Names.List(names)} are summed together. Give --by {string.Join(',', names)} for a decision for each.";
    }

    private static string? ForDates(DataSet data, DataLoader source, Arguments arguments)
    {
        if (data is not { Dates: { } dates, Covariates: [], Weights: null, Count: >= LeastRows }
            || arguments.Has(Options.Ahead) || arguments.Has(Options.HalfLife) || source.Main.IsOrderOnly
            || ShapeChecks.MostPerDate(dates) > 1)
        {
            return null;
        }

        // A file with other columns has covariates on offer, and its owner has chosen to do without.
        if (source.Request.Every is null && source.Main.Table.Columns.Length > 1 + source.Keys.Length + data.Outcomes.Length)
        {
            return null;
        }

        foreach (ColumnValues demand in data.Outcomes)
        {
            bool drifts = Explained(demand.Numbers!, row => row * 7L / dates.Length) > LeastExplained;
            if (drifts || Explained(demand.Numbers!, row => (long)dates[row].Start.DayOfWeek) > LeastExplained)
            {
                return $"'{demand.Name}' {(drifts ? "changes over time" : "follows the day of the week")}, but all its rows count alike. " +
                    "Give --ahead 1 to decide the next period from the calendar, the trend and recent demand.";
            }
        }

        return null;
    }

    /// <summary>The share of the variance that the means of seven groups of rows explain.</summary>
    private static double Explained(double[] values, Func<int, long> group)
    {
        (double[] sums, int[] counts) = (new double[7], new int[7]);
        double mean = 0, total = 0, between = 0;
        for (int row = 0; row < values.Length; row++)
        {
            mean += values[row] / values.Length;
        }

        for (int row = 0; row < values.Length; row++)
        {
            sums[group(row)] += values[row] - mean;
            counts[group(row)]++;
            total += (values[row] - mean) * (values[row] - mean);
        }

        for (int index = 0; index < sums.Length; index++)
        {
            between += counts[index] > 0 ? sums[index] * sums[index] / counts[index] : 0;
        }

        return total > 1e-20 * mean * mean * values.Length ? between / total : 0;
    }
}
