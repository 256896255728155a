using NwDroEngine.Backtesting;
using NwDroEngine.Tuning;

namespace NwDroEngine;

/// <summary>How one item's orders fared.</summary>
/// <param name="MeanCost">Their mean cost.</param>
/// <param name="ServiceLevel">The share of periods in which the order met all demand.</param>
/// <param name="Saving">The share of <see cref="Policy.NaiveSo"/>'s cost that was saved; null if that cost was 0.</param>
/// <param name="SavingStandardError">Its standard error; null with fewer than two periods too.</param>
public readonly record struct ItemResult(double MeanCost, double ServiceLevel, double? Saving, double? SavingStandardError);

/// <summary>
/// What one policy cost out of sample. Means leave out the periods with no decision, and are NaN if all had none.
/// </summary>
public sealed class CostResult : PolicyResult
{
    internal CostResult(RobustProblem problem, History history, Track track, Track baseline)
        : base(track.Contender, track.Periods)
    {
        Costs = Array.AsReadOnly(track.Costs);
        MeanCost = Losses.MeanOfKnown(track.Costs);
        MeanBound =
            Losses.MeanOfKnown(Array.ConvertAll(track.Periods, period => period.Decision.Count > 0 ? period.Bound : double.NaN));
        (Saving, SavingStandardError) = Compare(track.Costs, baseline.Costs);
        IReadOnlyList<Newsvendor> items =
            problem switch { Newsvendor one => [one], MultiItemNewsvendor many => many.Items, _ => [] };
        Items = Array.AsReadOnly<ItemResult>([.. items.Select((item, j) =>
        {
            double[] Each(Track of, Func<double, double, double> measure) => Array.ConvertAll(of.Periods, period =>
                period.Decision.Count > 0 ? measure(period.Decision[j], history.Outcome(period.Row)[j]) : double.NaN);

            double[] costs = Each(track, item.Cost);
            (double? saving, double? error) = Compare(costs, Each(baseline, item.Cost));

            // An order that a solver puts on a past demand meets that demand, though it be a rounding error short.
            double served = Losses.MeanOfKnown(Each(track, (order, demand) => demand <= order + 1e-7 * Math.Abs(order) ? 1 : 0));
            return new ItemResult(Losses.MeanOfKnown(costs), served, saving, error);
        })]);
    }

    /// <summary>The realised cost of each period; NaN where there was no decision.</summary>
    public IReadOnlyList<double> Costs { get; }

    /// <summary>The mean realised cost.</summary>
    public double MeanCost { get; }

    /// <summary>The mean worst-case cost. An honest bound is at least <see cref="MeanCost"/>.</summary>
    public double MeanBound { get; }

    /// <summary>
    /// The cost saved against <see cref="Policy.NaiveSo"/>, as a share of the size of that policy's cost; null if that is 0.
    /// </summary>
    public double? Saving { get; }

    /// <summary>The standard error of the saving, allowing for serial correlation; null with fewer than two periods too.</summary>
    public double? SavingStandardError { get; }

    /// <summary>One for each item of a newsvendor problem, and none for any other.</summary>
    public IReadOnlyList<ItemResult> Items { get; }

    /// <summary>
    /// By the delta method, the ratio r of two means errs like the mean of (cost − r·baseline), over the baseline's mean.
    /// </summary>
    internal static (double? Saving, double? Error) Compare(double[] costs, double[] baseline)
    {
        int[] both = [.. Enumerable.Range(0, costs.Length).Where(t => !double.IsNaN(costs[t] + baseline[t]))];
        double theirs = both.Sum(t => baseline[t]), ours = both.Sum(t => costs[t]);
        if (theirs == 0)
        {
            return (null, null);
        }

        double error = StandardError.OfMean(Array.ConvertAll(both, t => costs[t] - ours / theirs * baseline[t]), inTimeOrder: true);
        return ((theirs - ours) / Math.Abs(theirs), both.Length < 2 ? null : error * both.Length / Math.Abs(theirs));
    }
}
