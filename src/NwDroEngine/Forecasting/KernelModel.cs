using NwDroEngine.Tuning;
using NwDroEngine.Weighting;

namespace NwDroEngine.Forecasting;

/// <summary>Nadaraya-Watson weights on outcomes that a regression may shift.</summary>
/// <param name="history">The rows in use.</param>
/// <param name="kernel">With its bandwidths.</param>
/// <param name="regression">Fitted to the same rows, or null for no shift.</param>
/// <param name="isTuned">Whether tuning chose the kernel. A query beyond its reach then gets the nearest rows, not an error.</param>
internal sealed class KernelModel(History history, Kernel kernel, Regression? regression, bool isTuned) : ConditionalModel(history)
{
    private readonly Weigher _weigher = new(history, kernel);

    public Regression? Regression => regression;

    public bool IsTuned => isTuned;

    public override Conditioning Method => kernel;

    public override bool IsBlind => _weigher.IsBlind && regression is null;

    public override bool Learns => regression is not null || (isTuned && !_weigher.IsBlind);

    public override Shift Shift => regression?.Shift ?? Shift.None;

    public override Kernel NearestKernel() => kernel;

    public override bool Uses(int covariate) =>
        base.Uses(covariate) && (double.IsFinite(kernel.BandwidthOf(covariate)) || regression?.Uses(covariate) == true);

    public override ConditionalModel MovedTo(History rows) => new KernelModel(rows, kernel, regression?.MovedTo(rows), isTuned);

    public override RawForecast Given(ReadOnlySpan<double> point, Query? query, Scratch scratch)
    {
        double[] weights = scratch.Weights(History.Count);
        Sums.Divide(weights, _weigher.Fill(point, weights, widen: isTuned));
        if (regression is null)
        {
            return new RawForecast(History.AsRecorded(weights));
        }

        int d = History.Dimension;
        double[] centre = new double[d], points = scratch.Points(History.Count * d), residuals = regression.Residuals;
        double leverage = regression.Predict(point, centre);
        for (int start = 0; start < points.Length; start += d)
        {
            for (int k = 0; k < d; k++)
            {
                points[start + k] = centre[k] + residuals[start + k];
            }
        }

        return new RawForecast(WeightedSample.Wrap(points, 0, d, weights), leverage, points);
    }

    public override string Describe() =>
        Shape() + (double.IsFinite(kernel.HalfLife) ? $", halved for every {Require.Text(kernel.HalfLife)} rows of age" : "");

    private string Shape()
    {
        var widths = new List<string>();
        for (int j = 0; j < History.CovariateCount; j++)
        {
            if (double.IsFinite(kernel.BandwidthOf(j)) && !History.Summary(j).IsConstant)
            {
                widths.Add(History.CovariateAt(j).Name + " " + Require.Rounded(kernel.BandwidthOf(j)));
            }
        }

        if (widths.Count == 0)
        {
            return History.OwnWeights.IsEmpty ? "equal" : "as given";
        }

        string shape = kernel.Shape switch
        {
            KernelShape.Gaussian => "Gaussian kernel",
            KernelShape.Box => "box kernel",
            KernelShape.Epanechnikov => "Epanechnikov kernel",
            KernelShape.NearestNeighbors => Require.Text(kernel.Neighbors) + " nearest neighbours",
            _ => "custom kernel",
        };
        return kernel.Bandwidths.Length > 1 ? shape + ", bandwidths " + string.Join(", ", widths)
            : kernel.Shape == KernelShape.NearestNeighbors ? shape
            : shape + ", bandwidth " + Require.Rounded(kernel.Bandwidths[0]);
    }
}
