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

    /// <summary>This many rows, evenly spaced, show a difference of one or two percent.</summary>
    private const int EnoughRows = 250;

    public static Losses Of(Choice choice, Validation validation)
    {
        int stride = Math.Max(1, validation.Count / EnoughRows);
        var losses = new double[(validation.Count + stride - 1) / stride];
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
                if (fold.Places[row] % stride == 0)
                {
                    // Sales that sold out are scored as they are, against forecasts of the same.
                    WeightedSample sample = choice.Fit(fold, validation.Monitor).Given(fold.Queries[row], null, scratch).Sample;
                    losses[fold.Places[row] / stride] =
                        units.Select((unit, k) => Score(sample, k, fold.HeldOut.Outcome(row)[k]) / unit).Sum();
                }
            }
        });
        return new Losses(losses, validation.IsTimeOrdered);
    }

    /// <summary>E|X − y| − ½E|X − X′|. The second term is ∫F(1 − F), from a histogram that shares each weight between two edges.</summary>
    private static double Score(WeightedSample sample, int outcome, double actual)
    {
        ReadOnlySpan<double> weights = sample.Weights, points = sample.Points[outcome..];
        int d = sample.Dimension;
        double lowest = points[0], highest = points[0];
        for (int at = 0; at < points.Length; at += d)
        {
            (lowest, highest) = (points[at] < lowest ? points[at] : lowest, points[at] > highest ? points[at] : highest);
        }

        Span<double> masses = stackalloc double[Cells + 2];
        masses.Clear();
        double distance = 0, width = (highest - lowest) / Cells, perWidth = width > 1e-290 ? 1 / width : 0;
        for (int i = 0; i < weights.Length; i++)
        {
            if (weights[i] == 0)
            {
                continue;
            }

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
