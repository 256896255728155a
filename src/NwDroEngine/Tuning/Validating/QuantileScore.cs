using NwDroEngine.Weighting;

namespace NwDroEngine.Tuning;

/// <summary>
/// A validation loss that knows nothing of the costs: the pinball loss over all quantiles, which is the continuous ranked probability
/// score, summed over the outcomes in standard units. A choice made by it is the same at every underage, so orders do not cross.
/// </summary>
internal static class QuantileScore
{
    /// <summary>A histogram of this many cells stands in for sorting the sample.</summary>
    private const int Cells = 128;

    public static Losses Of(Choice choice, Validation validation)
    {
        var losses = new double[validation.Count];
        Array.Fill(losses, double.NaN);
        History largest = validation.Folds[^1].Training;
        double[] units = [.. Enumerable.Range(0, largest.Dimension)
            .Select(k => new ColumnSummary(largest.OutcomeColumn(k)) is { IsConstant: false } all ? all.Deviation : 1)];
        validation.ForEachFold(f =>
        {
            Fold fold = validation.Folds[f];
            var scratch = new Scratch();
            for (int row = 0; row < fold.Places.Length && !validation.Monitor.IsSpent(); row++)
            {
                // Sales that sold out are scored as they are, against forecasts of the same.
                WeightedSample sample = choice.Fit(fold, validation.Monitor).Given(fold.Queries[row], null, scratch).Sample;
                losses[fold.Places[row]] = 0;
                for (int k = 0; k < units.Length; k++)
                {
                    losses[fold.Places[row]] += Score(sample, k, fold.HeldOut.Outcome(row)[k]) / units[k];
                }
            }
        });
        return new Losses(losses, validation.IsTimeOrdered);
    }

    /// <summary>E|X − y| − ½E|X − X′|. The second term is ∫F(1 − F), from a histogram that shares each weight between two edges.</summary>
    private static double Score(WeightedSample sample, int outcome, double actual)
    {
        ReadOnlySpan<double> weights = sample.Weights, points = sample.Points[outcome..];
        (double lowest, double highest) = ColumnSummary.RangeOf(sample.Points);
        int d = sample.Dimension;
        if (d > 1)
        {
            (lowest, highest) = (points[0], points[0]);
            for (int at = 0; at < points.Length; at += d)
            {
                (lowest, highest) = (Math.Min(lowest, points[at]), Math.Max(highest, points[at]));
            }
        }

        Span<double> masses = stackalloc double[Cells + 2];
        masses.Clear();
        double distance = 0, width = (highest - lowest) / Cells, perWidth = width > 1e-290 ? 1 / width : 0;
        for (int i = 0; i < weights.Length; i++)
        {
            double place = (points[i * d] - lowest) * perWidth, upper = weights[i] * (place - (int)place);
            masses[(int)place] += weights[i] - upper;
            masses[(int)place + 1] += upper;
            distance += weights[i] * Math.Abs(points[i * d] - actual);
        }

        double below = 0, spread = 0;
        foreach (double mass in masses)
        {
            below += mass;
            spread += below * (1 - below) * width;
        }

        return distance - spread;
    }
}
