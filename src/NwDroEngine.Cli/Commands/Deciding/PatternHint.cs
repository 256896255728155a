using NwDroEngine.Cli.Input;
using NwDroEngine.Cli.Usage;

namespace NwDroEngine.Cli.Commands.Deciding;

/// <summary>Points to --ahead when demand plainly follows its dates and nothing in the command uses them.</summary>
internal static class PatternHint
{
    // In three weeks of pure noise, the weekday explains this share of the variance about once in a hundred times.
    private const int LeastRows = 21;
    private const double LeastExplained = 0.65;

    public static string? For(DataSet data, DataLoader source, Arguments arguments)
    {
        if (source.Request.Kind != OutcomeKind.Demand
            || data is not { Dates: { } dates, Covariates: [], Weights: null, Count: >= LeastRows }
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
