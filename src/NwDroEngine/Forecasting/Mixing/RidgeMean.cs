using NwDroEngine.Tuning;
using NwDroEngine.Weighting;

namespace NwDroEngine.Forecasting;

/// <summary>
/// The mixture's curved ridge regression. Outcomes that are never negative are fitted twice, as they are and as square roots, on which
/// effects come near to multiplying and the spread is steadier. The two fits share their features and penalties.
/// </summary>
internal sealed class RidgeMean
{
    /// <summary>A line is followed this share of its range beyond the data. Further out, the history says nothing of it.</summary>
    private const double Reach = 0.05;

    /// <summary>Trees split on the fitted means of at most this many outcomes.</summary>
    private const int MostFeatures = 4;

    /// <summary>Limits the allowance for serial correlation to a hundredfold.</summary>
    private const double MostCorrelation = 0.98;

    private readonly History _rows;
    private readonly double[] _means;

    private RidgeMean(History design, bool hasRoots, Func<History, Regression?> fit)
    {
        int d = design.Dimension, width = hasRoots ? 2 * d : d;
        var values = new double[design.Count * width];
        for (int row = 0; row < design.Count; row++)
        {
            for (int k = 0; k < width; k++)
            {
                values[row * width + k] = k < d ? design.Outcome(row)[k] : Root(design.Outcome(row)[k - d]);
            }
        }

        (_rows, HasRoots, Dimension) = (design.WithOutcomes(values, width), hasRoots, d);
        Regression = fit(_rows);
        _means = [.. Enumerable.Range(0, width).Select(k => new ColumnSummary(_rows.OutcomeColumn(k)).Mean)];
    }

    /// <summary>Null if no covariate earned a place, so that the fit is a constant.</summary>
    public Regression? Regression { get; }

    public bool HasRoots { get; }

    /// <summary>The number of means that <see cref="Predict"/> writes: one for each outcome, and then one for each root.</summary>
    public int Width => _rows.Dimension;

    private int Dimension { get; }

    public static RidgeMean Fit(History design, CancellationToken cancellation) =>
        new(design, ColumnSummary.RangeOf(design.Outcomes).Lowest >= 0, rows => Select(rows, cancellation));

    /// <summary>The features and penalties of an earlier fit, on these rows.</summary>
    public static RidgeMean Refit(History design, bool hasRoots, RidgeTerms? terms) =>
        new(design, hasRoots, rows => terms is null ? null : new Regression(rows, terms));

    public static int FeatureCount(int dimension, bool hasRegression) => hasRegression ? Math.Min(dimension, MostFeatures) : 0;

    /// <summary>The square root, continued to the negative outcomes that later rows may bring.</summary>
    public static double Root(double value) => value < 0 ? -Math.Sqrt(-value) : Math.Sqrt(value);

    /// <summary>The outcomes or their roots, row after row.</summary>
    public double[] Values(bool ofRoots) => Part(ofRoots, at => _rows.Outcomes[at]);

    /// <summary>Their means as fitted without each row.</summary>
    public double[] LeftOut(bool ofRoots) =>
        Part(ofRoots, at => Regression is null ? _means[at % Width] : _rows.Outcomes[at] - Regression.Residuals[at]);

    /// <summary>
    /// The fitted means as features for trees. They are those of the whole fit: a mean that left its row out would differ between rows
    /// with the same covariates, and so give the outcome away.
    /// </summary>
    public double[][] Features() => [.. Enumerable.Range(0, FeatureCount(Dimension, Regression is not null))
        .Select(k => Enumerable.Range(0, _rows.Count).Select(row => Regression!.Fitted[row * Width + k]).ToArray())];

    /// <summary>Writes the means at a row of the design, and returns its leverage.</summary>
    public double Predict(ReadOnlySpan<double> point, Span<double> means)
    {
        _means.CopyTo(means);
        double[] near = point.ToArray();
        for (int j = 0; j < near.Length; j++)
        {
            ColumnSummary seen = _rows.Summary(j);
            near[j] = _rows.CovariateAt(j).IsText
                ? near[j]
                : Math.Clamp(near[j], seen.Lowest - Reach * seen.Range, seen.Highest + Reach * seen.Range);
        }

        return Regression?.Predict(near, means) ?? 0;
    }

    /// <summary>
    /// Bends in time, and penalties that took correlated errors for independent ones, would both let the fit chase the last few weeks
    /// and carry them into the future. So time enters as a line, and the noise is inflated by (1 + ρ)/(1 − ρ).
    /// </summary>
    private static Regression? Select(History rows, CancellationToken cancellation) => Regression.Select(
        rows,
        Shift.Curved,
        j => rows.IsTimeOrdered && FeatureTable.AlwaysRises(rows, j),
        rows.IsTimeOrdered ? Inflation : null,
        cancellation);

    private static double Inflation(double[] residuals)
    {
        double squares = Sums.OfSquares(residuals);
        double correlation = squares > 0 ? Math.Clamp(Sums.OfProducts(residuals.AsSpan(1), residuals) / squares, 0, MostCorrelation) : 0;
        return (1 + correlation) / (1 - correlation);
    }

    private double[] Part(bool ofRoots, Func<int, double> valueAt)
    {
        var part = new double[_rows.Count * Dimension];
        for (int at = 0; at < part.Length; at++)
        {
            part[at] = valueAt(at / Dimension * Width + (ofRoots ? Dimension : 0) + at % Dimension);
        }

        return part;
    }
}
