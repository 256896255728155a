using NwDroEngine.Weighting;

namespace NwDroEngine.Tuning;

/// <summary>Today's distribution of the outcomes, and how much is known about it.</summary>
/// <param name="Sample">The shifted outcomes with their weights.</param>
/// <param name="Leverage">The variance that the shift's slopes add to its mean, as a share of one outcome's.</param>
internal readonly record struct Forecast(WeightedSample Sample, double Leverage);

/// <summary>A history with a kernel and a shift: turns a query into a forecast. Threads may share it.</summary>
/// <param name="problem">Gives the support that shifted outcomes are clipped to.</param>
/// <param name="history">The rows in use.</param>
/// <param name="kernel">With its bandwidths.</param>
/// <param name="regression">Fitted to the same rows, or null for no shift.</param>
/// <param name="widen">Whether a query beyond a compact kernel's reach gets the nearest rows rather than an error.</param>
internal sealed class Forecaster(RobustProblem problem, History history, Kernel kernel, Regression? regression, bool widen)
{
    private readonly Weigher _weigher = new(history, kernel);

    public History History => history;

    /// <summary>Whether every query gets the same forecast.</summary>
    public bool IsBlind => _weigher.IsBlind && regression is null;

    public bool IsShifted => regression is not null;

    public bool Uses(int covariate) =>
        !history.Summary(covariate).IsConstant &&
            (double.IsFinite(kernel.BandwidthOf(covariate)) || regression?.Uses(covariate) == true);

    /// <summary>The same choices on other rows.</summary>
    public Forecaster MovedTo(History rows) => new(problem, rows, kernel, regression?.MovedTo(rows), widen);

    /// <summary>The forecast. If it is written to a scratch space, it lasts only until that is used again.</summary>
    public Forecast Given(ReadOnlySpan<double> query, Scratch? scratch = null)
    {
        scratch ??= new Scratch();
        double[] weights = scratch.Weights(history.Count);
        Sums.Divide(weights, _weigher.Fill(query, weights, widen));
        if (regression is null)
        {
            return new Forecast(history.Sample(weights), 0);
        }

        int d = history.Dimension;
        double[] centre = new double[d], points = scratch.Points(history.Count * d);
        double leverage = regression.Predict(query, centre);
        ReadOnlySpan<double> residuals = regression.Residuals, outcomes = history.Outcomes;
        for (int start = 0; start < points.Length; start += d)
        {
            for (int k = 0; k < d; k++)
            {
                points[start + k] = centre[k] + residuals[start + k];
            }

            problem.ClipToSupport(points.AsSpan(start, d), outcomes.Slice(start, d));
        }

        return new Forecast(WeightedSample.Wrap(points, 0, d, weights), leverage);
    }
}
