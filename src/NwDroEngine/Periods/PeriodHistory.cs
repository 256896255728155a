using System.Collections.ObjectModel;
using NwDroEngine.Periods;

namespace NwDroEngine;

/// <summary>
/// A history of periods made ready for deciding ahead. Each row's outcome is summed over the periods that a decision covers, and
/// its covariates gain the calendar, the trend, and lags and means of the outcomes that were known by then.
/// </summary>
/// <remarks>
/// Fit it with <see cref="FitOptions.Gap"/> set to the horizon's <see cref="Horizon.Gap"/>, and decide <see cref="Next"/>.
/// </remarks>
public sealed class PeriodHistory
{
    // Beyond this many outcomes, lags of each would swamp the other covariates, and those of their mean serve.
    private const int MostLaggedOutcomes = 4;

    private readonly CovariateValue[] _next;
    private readonly int _ownCovariates;

    /// <summary>Prepares dated rows.</summary>
    /// <param name="history">One row for each period, oldest first, with any covariates of the caller's. Periods may be absent.</param>
    /// <param name="dates">The date of each row.</param>
    /// <param name="spacing">The periods.</param>
    /// <param name="horizon">What is to be decided.</param>
    /// <param name="outcomeNames">What the derived covariates' names call the outcomes.</param>
    /// <exception cref="SampleException">A row's period does not come after that of the row before.</exception>
    public PeriodHistory(
        History history, ReadOnlySpan<DateTime> dates, Spacing spacing, Horizon horizon, IReadOnlyList<string> outcomeNames)
        : this(history, Numbers(history, dates, spacing), spacing, horizon, outcomeNames)
    {
    }

    /// <summary>Prepares rows that have no dates, and are consecutive periods.</summary>
    /// <param name="history">One row for each period, oldest first, with any covariates of the caller's.</param>
    /// <param name="horizon">What is to be decided.</param>
    /// <param name="outcomeNames">What the derived covariates' names call the outcomes.</param>
    public PeriodHistory(History history, Horizon horizon, IReadOnlyList<string> outcomeNames)
        : this(history, Consecutive(history), null, horizon, outcomeNames)
    {
    }

    private PeriodHistory(History history, long[] periods, Spacing? spacing, Horizon horizon, IReadOnlyList<string> outcomeNames)
    {
        ArgumentNullException.ThrowIfNull(horizon);
        ArgumentNullException.ThrowIfNull(outcomeNames);
        Require.Length(outcomeNames.Count, history.Dimension, "names of outcomes", nameof(outcomeNames));
        int[] rows = WhollyCovered(periods, horizon.Cover);
        History kept = history.Gather(rows);
        Feature[] features = horizon.DerivesCovariates ? Features(history, periods, spacing, horizon, outcomeNames) : [];
        Covariate[] covariates = [.. kept.Covariates, .. features.Select(feature => Column(feature, periods, rows))];
        double[,] outcomes = Covered(history, rows, horizon.Cover);
        History whole = kept.OwnWeights.IsEmpty ? new History(covariates, outcomes) { IsTimeOrdered = true }
            : features.Length == 0 ? new History(new WeightedSample(outcomes, kept.OwnWeights)) { IsTimeOrdered = true }
            : throw new ArgumentException("A history with its own weights cannot take derived covariates.", nameof(history));

        long next = periods[periods.Length - 1] + horizon.Ahead;
        History = history.Censored.IsEmpty
            ? whole
            : whole.WithCensoring(Array.ConvertAll(rows, row => Enumerable.Range(row, horizon.Cover).Any(history.IsCensored)));
        Rows = new ReadOnlyCollection<int>(rows);
        NextDate = spacing?.DateOf(next);
        _next = Array.ConvertAll(features, feature => feature.At(next));
        _ownCovariates = history.CovariateCount;
    }

    /// <summary>
    /// The rows to fit or backtest. The caller's covariates come first, and one of them replaces a derived one of its name.
    /// </summary>
    public History History { get; }

    /// <summary>
    /// For each of those rows, the caller's row that it starts at. A row is left out if a period that it covers is absent.
    /// </summary>
    public IReadOnlyList<int> Rows { get; }

    /// <summary>The date of the period to decide, if the rows have dates.</summary>
    public DateTime? NextDate { get; }

    /// <summary>The query for the period to decide.</summary>
    /// <param name="own">That period's values of the caller's own covariates, in their order.</param>
    public Query Next(params ReadOnlySpan<CovariateValue> own)
    {
        Require.Length(own.Length, _ownCovariates, "values (one for each covariate of the caller's)", nameof(own));
        return new Query([.. own, .. _next]);
    }

    private static long[] Consecutive(History history)
    {
        ArgumentNullException.ThrowIfNull(history);
        return [.. Enumerable.Range(0, history.Count).Select(row => (long)row)];
    }

    private static long[] Numbers(History history, ReadOnlySpan<DateTime> dates, Spacing spacing)
    {
        ArgumentNullException.ThrowIfNull(history);
        ArgumentNullException.ThrowIfNull(spacing);
        Require.Length(dates.Length, history.Count, "dates (one for each row)", nameof(dates));
        var periods = new long[dates.Length];
        for (int row = 0; row < periods.Length; row++)
        {
            periods[row] = spacing.IndexOf(dates[row]);
            if (row > 0 && periods[row] <= periods[row - 1])
            {
                throw new SampleException($"the date is not in a later period ({spacing}) than the one before", nameof(dates), row);
            }
        }

        return periods;
    }

    private static int[] WhollyCovered(long[] periods, int cover)
    {
        int[] rows = [.. Enumerable.Range(0, Math.Max(0, periods.Length - cover + 1))
            .Where(row => periods[row + cover - 1] - periods[row] == cover - 1)];
        return rows.Length > 0 ? rows : throw new ArgumentException(
            $"The history of {Require.Text(periods.Length)} rows has no {Require.Text(cover)} consecutive periods to cover.");
    }

    private static double[,] Covered(History history, int[] rows, int cover)
    {
        var sums = new double[rows.Length, history.Dimension];
        for (int i = 0; i < rows.Length; i++)
        {
            for (int row = rows[i]; row < rows[i] + cover; row++)
            {
                ReadOnlySpan<double> outcome = history.Outcome(row);
                for (int k = 0; k < outcome.Length; k++)
                {
                    sums[i, k] += outcome[k];
                }
            }
        }

        return sums;
    }

    private static Feature[] Features(History history, long[] periods, Spacing? spacing, Horizon horizon, IReadOnlyList<string> names)
    {
        int d = history.Dimension, seen = Math.Min(horizon.FitRows ?? periods.Length, periods.Length);
        IEnumerable<(string Name, double[] Values)> lagged = d <= MostLaggedOutcomes
            ? Enumerable.Range(0, d).Select(k => (names[k], history.OutcomeColumn(k)))
            : [("mean outcome", [.. Enumerable.Range(0, history.Count).Select(row => Weighting.Sums.Of(history.Outcome(row)) / d)])];
        var taken = new HashSet<string>(history.Covariates.Select(covariate => covariate.Name), StringComparer.OrdinalIgnoreCase);
        return
        [
            .. Calendar.Features(spacing, periods[0], periods[seen - 1])
                .Concat(lagged.SelectMany(
                    each => new RecentOutcomes(periods, WithoutWild(each.Values, seen), horizon).Features(each.Name, spacing)))
                .Where(feature => taken.Add(feature.Name)),
        ];
    }

    private static Covariate Column(Feature feature, long[] periods, int[] rows)
    {
        CovariateValue[] values = Array.ConvertAll(rows, row => feature.At(periods[row]));
        Covariate column = values[0].Text is null
            ? Covariate.Numeric(feature.Name, Array.ConvertAll(values, value => value.Number))
            : Covariate.Text(feature.Name, Array.ConvertAll(values, value => value.Text!));
        return column.AsDerived();
    }

    /// <summary>
    /// Gives each wild outcome the value before it, since it would spoil a whole window of means. Only the rows of the first fit
    /// settle what is wild, so that no later row changes an earlier one's covariates.
    /// </summary>
    private static double[] WithoutWild(double[] values, int seen)
    {
        WildValues.Fences fences = WildValues.FencesOf(values.AsSpan(0, seen));
        double previous = Array.Find(values, value => !fences.Excludes(value));
        return Array.ConvertAll(values, value => previous = fences.Excludes(value) ? previous : value);
    }
}
