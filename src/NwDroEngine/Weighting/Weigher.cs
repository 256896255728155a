using System.Numerics;

namespace NwDroEngine.Weighting;

/// <summary>A kernel bound to a history: turns a query into Nadaraya-Watson weights. Threads may share it.</summary>
internal sealed class Weigher
{
    /// <summary>exp(−700) is 1e-304. Smaller weights would be subnormal, which is slow, so they become zero.</summary>
    private const double Underflow = -700;

    /// <summary>
    /// Squared distances this close are a tie, so rounding in the scaling cannot push a row over the edge of a box.
    /// </summary>
    private const double Tie = 1e-12;

    /// <summary>Below this many rows, compiling the vector exponential costs a short run far more than it saves.</summary>
    private const int FewRows = 32;

    private readonly History _history;
    private readonly Kernel _kernel;
    private readonly Metric _metric;
    private readonly double[]? _fading;

    public Weigher(History history, Kernel kernel)
    {
        RequireFits(history, kernel);
        _history = history;
        _kernel = kernel;
        _metric = new Metric(history, kernel);
        _fading = double.IsFinite(kernel.HalfLife) ? Fading(history, kernel.HalfLife) : null;
    }

    /// <summary>Whether every query gets the same weights.</summary>
    public bool IsBlind => _metric.IsBlind;

    /// <summary>Whether weighing cannot fail, whatever the query.</summary>
    public bool AlwaysReaches =>
        IsBlind ? _history.OwnWeights.IsEmpty : _kernel.Shape is KernelShape.Gaussian or KernelShape.NearestNeighbors;

    public static void RequireFits(History history, Kernel kernel)
    {
        if (kernel.NeedsTuning)
        {
            throw new ArgumentException(
                "The kernel has no bandwidth yet. Give one, or let DecisionRule.Fit choose it.", nameof(kernel));
        }

        if (kernel.Bandwidths.Length > 1)
        {
            Require.Length(kernel.Bandwidths.Length, history.CovariateCount, "bandwidths (one for each covariate)", nameof(kernel));
        }
    }

    /// <summary>Weights that sum to 1, for a query that the history has encoded.</summary>
    public double[] Weigh(ReadOnlySpan<double> query)
    {
        double[] weights = GC.AllocateUninitializedArray<double>(_history.Count);
        Weigh(query, weights);
        return weights;
    }

    /// <inheritdoc cref="Weigh(ReadOnlySpan{double})"/>
    public void Weigh(ReadOnlySpan<double> query, Span<double> weights) => Sums.Divide(weights, Fill(query, weights, widen: false));

    /// <summary>Writes weights on any scale and returns their sum, which is positive.</summary>
    /// <param name="query">Encoded by the history.</param>
    /// <param name="weights">One for each row.</param>
    /// <param name="widen">Whether a query beyond a compact kernel's reach gets the nearest rows rather than an error.</param>
    public double Fill(ReadOnlySpan<double> query, Span<double> weights, bool widen)
    {
        double total = FillByLikeness(query, weights, widen);
        if (_fading is null)
        {
            return total;
        }

        Sums.Multiply(weights, _fading);
        return Sums.Of(weights);
    }

    /// <summary>Fading stops at 2⁻⁴⁰, so that it never takes the last weight from a compact kernel.</summary>
    private static double[] Fading(History history, double halfLife)
    {
        int newest = Enumerable.Range(0, history.Count).Max(history.PositionOf);
        var factors = new double[history.Count];
        for (int row = 0; row < factors.Length; row++)
        {
            factors[row] = double.Exp2(-Math.Min(40, (newest - history.PositionOf(row)) / halfLife));
        }

        return factors;
    }

    private double FillByLikeness(ReadOnlySpan<double> query, Span<double> weights, bool widen)
    {
        if (IsBlind)
        {
            return FillBlindly(weights);
        }

        ApplyKernel(weights, _metric.Measure(query, weights));
        double total = Sums.Of(weights);
        if (total > 0)
        {
            return total;
        }

        double shared = _metric.Measure(query, weights);
        if (!widen)
        {
            throw OutOfReach(Math.Sqrt(shared + Sums.Least(weights)) / _metric.Reach, nameof(query));
        }

        KeepNearest(weights, (int)Math.Ceiling(Math.Sqrt(weights.Length)));
        return Sums.Of(weights);
    }

    private double FillBlindly(Span<double> weights)
    {
        if (_history.OwnWeights.IsEmpty)
        {
            weights.Fill(1);
            return weights.Length;
        }

        _history.OwnWeights.CopyTo(weights);
        double total = Sums.Of(weights);
        return total > 0 ? total : throw new ArgumentException("All weights are zero in the rows in use; one must be positive.");
    }

    private void ApplyKernel(Span<double> squares, double shared)
    {
        double edge = _metric.Reach * _metric.Reach;
        switch (_kernel.Shape)
        {
            case KernelShape.Gaussian:
                Gaussian(squares, -1 / edge);
                break;
            case KernelShape.Box:
                KeepWithin(squares, edge * (1 + Tie) - shared);
                break;
            case KernelShape.Epanechnikov:
                Epanechnikov(squares, edge - shared, edge);
                break;
            case KernelShape.NearestNeighbors:
                KeepNearest(squares, _kernel.Neighbors);
                break;
            default:
                Custom(_kernel, squares, shared);
                break;
        }
    }

    /// <summary>The nearest row gets exp(0), so that a far query never gives 0/0.</summary>
    private static void Gaussian(Span<double> squares, double rate)
    {
        double least = Sums.Least(squares);
        int done = squares.Length < FewRows ? 0 : GaussianLanes(squares, least, rate);
        foreach (ref double value in squares[done..])
        {
            double exponent = (value - least) * rate;
            value = exponent > Underflow ? Math.Exp(exponent) : 0;
        }
    }

    private static int GaussianLanes(Span<double> squares, double least, double rate)
    {
        Vector<double> origin = new(least), floor = new(Underflow);
        foreach (ref Vector<double> lanes in Lanes.Of(squares))
        {
            var exponents = (lanes - origin) * rate;
            lanes = Vector.Exp(Vector.MaxNative(exponents, floor)) & Vector.GreaterThan<double>(exponents, floor);
        }

        return Lanes.End(squares.Length);
    }

    private static void Epanechnikov(Span<double> squares, double room, double edge)
    {
        Vector<double> rooms = new(room), ties = new(Tie);
        foreach (ref Vector<double> lanes in Lanes.Of(squares))
        {
            var heights = (rooms - lanes) / edge;
            lanes = heights & Vector.GreaterThan<double>(heights, ties);
        }

        foreach (ref double value in squares[Lanes.End(squares.Length)..])
        {
            double height = (room - value) / edge;
            value = height > Tie ? height : 0;
        }
    }

    private static void KeepNearest(Span<double> squares, int count) =>
        KeepWithin(squares, Selection.Smallest(squares, Math.Min(count, squares.Length) - 1) * (1 + Tie));

    private static void KeepWithin(Span<double> squares, double limit)
    {
        Vector<double> limits = new(limit);
        foreach (ref Vector<double> lanes in Lanes.Of(squares))
        {
            lanes = Vector<double>.One & Vector.LessThanOrEqual<double>(lanes, limits);
        }

        foreach (ref double value in squares[Lanes.End(squares.Length)..])
        {
            value = value <= limit ? 1 : 0;
        }
    }

    private void Custom(Kernel kernel, Span<double> squares, double shared)
    {
        double largest = 0;
        for (int i = 0; i < squares.Length; i++)
        {
            double distance = Math.Sqrt(shared + squares[i]) / _metric.Reach;
            double weight = squares[i] = kernel.Profile!(distance);
            if (!(weight >= 0 && weight <= double.MaxValue))
            {
                throw new SampleException(
                    $"the kernel gives {Require.Text(weight)} at distance {Require.Rounded(distance)}, not a finite weight of 0 or more",
                    nameof(kernel),
                    i);
            }

            largest = Math.Max(largest, weight);
        }

        // The caller's scale is arbitrary, and the sum must stay finite.
        Sums.Divide(squares, largest > 0 ? largest : 1);
    }

    private ArgumentException OutOfReach(double bandwidths, string name)
    {
        string distance = _kernel.Bandwidths.Length == 1
            ? $"at distance {Require.Rounded(bandwidths * _metric.Bandwidth)}, and the bandwidth is {Require.Text(_metric.Bandwidth)}"
            : $"at a distance of {Require.Rounded(bandwidths)} bandwidths";
        return new ArgumentException(
            $"No sample is within the kernel's reach of the query: the nearest is {distance}. "
            + "Use a larger bandwidth, or the Gaussian or nearest-neighbour kernel.",
            name);
    }
}
