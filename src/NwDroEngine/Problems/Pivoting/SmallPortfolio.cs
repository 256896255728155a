using System.Buffers;
using NwDroEngine.Lp;
using NwDroEngine.Problems.Screening;
using NwDroEngine.Weighting;

namespace NwDroEngine.Problems.Pivoting;

/// <summary>
/// Solves a small long-only portfolio by pivoting, where a whole simplex run costs less than a few interior-point iterations.
/// The unknowns are the shares z, the largest share t and the threshold v. The slacks are each sample's loss less v, with the cap
/// wᵢ/η, then each zⱼ, then each t − zⱼ. The answer counts only if the bounds of the <see cref="Game"/> meet on the data themselves.
/// </summary>
internal sealed class SmallPortfolio
{
    // A pivot is a pass over the tableau. Measured from 60 × 10 to 4,000 × 10, screening overtakes it at about this many entries.
    private const int MostEntries = 25_000;

    // It takes a pivot or two for each asset. Ties can make the simplex method cycle, so it is given up after this many.
    private const int PivotsPerAsset = 20;

    // In data scaled to 1, a share or a multiplier's violation below this is rounding.
    private const double Rounding = 1e-13;

    private readonly WeightedSample _sample;
    private readonly Stakes _stakes;
    private readonly int _n, _d;
    private readonly double[] _allocation, _costs, _memory;

    private SmallPortfolio(WeightedSample sample, Stakes stakes)
    {
        (_sample, _stakes, _n, _d) = (sample, stakes, sample.Count, sample.Dimension);
        (_allocation, _costs, _memory) = (new double[_d], new double[_d], ArrayPool<double>.Shared.Rent(2 * _n));
    }

    private Span<double> Losses => _memory.AsSpan(0, _n);

    private Span<double> Stress => _memory.AsSpan(_n, _n);

    // The place of the cost in a row of the tableau.
    private int Cost => _n + 2 * _d;

    /// <summary>The optimum, or null if the problem is too large or the pivots did not prove one.</summary>
    public static LongOnlyResult? Solve(WeightedSample sample, Stakes stakes, Budget budget)
    {
        if ((sample.Count + 2.0 * sample.Dimension) * (sample.Dimension + 4) > MostEntries || budget.OutOfTime)
        {
            return null;
        }

        var portfolio = new SmallPortfolio(sample, stakes);
        (double lowest, double highest) = ColumnSummary.RangeOf(sample.Points);
        double range = Math.Max(highest, 0) - lowest;
        LongOnlyResult? result = portfolio.Start() ? portfolio.Descend(range > 0 ? range : 1, budget.Options) : null;
        ArrayPool<double>.Shared.Return(portfolio._memory);
        return result;
    }

    // Holds equal shares of the assets that best answer the tail of equal shares of all. False if the costs overflow.
    private bool Start()
    {
        for (int j = 0; j < _d; j++)
        {
            _allocation[j] = 1.0 / _d;
        }

        double valueAtRisk = Price().ValueAtRisk;
        _stakes.StressTail(Losses, _sample.Weights, valueAtRisk, Stress);
        double level = LowerBound(), dearest = Math.Max(level, Sums.Least(_costs));
        for (int j = 0; j < _d; j++)
        {
            _allocation[j] = _costs[j] <= dearest ? 1 : 0;
        }

        Sums.Normalise(_allocation);
        return double.IsFinite(level);
    }

    private LongOnlyResult? Descend(double scale, SolverOptions options)
    {
        using var tableau = new KinkTableau(_d + 1, Cost, CostRounding(scale));
        DescribeVertex(tableau, scale);
        DescribeEdges(tableau, scale);
        for (int pivots = 0, limit = Math.Min(options.IterationLimit, PivotsPerAsset * (_d + 1)); ; pivots++)
        {
            int edge = tableau.Steepest();
            double cost = scale * tableau.Vertex[Cost];
            options.OnIteration?.Invoke(new IterationReport(pivots, cost, cost, 0, tableau.Violation, 0, Math.Min(pivots, 1)));
            if (edge < 0)
            {
                return Certify(tableau, options.Tolerance, scale, pivots);
            }

            if (pivots == limit || !tableau.Follow(edge))
            {
                return null;
            }
        }
    }

    // It leaves in the stress what a unit of each sample's loss costs there, through the mean and the tail.
    private void DescribeVertex(KinkTableau tableau, double scale)
    {
        MeanCvar risk = Price();
        ReadOnlySpan<double> losses = Losses, weights = _sample.Weights;
        Span<double> vertex = tableau.Vertex, caps = tableau.Caps, sides = tableau.Sides, threshold = tableau.Row(_d), prices = Stress;
        double top = Game.Largest(_allocation), negligible = _stakes.NegligibleWeight(_n), stressed = 0;
        for (int i = 0; i < _n; i++)
        {
            (vertex[i], threshold[i], caps[i]) = ((losses[i] - risk.ValueAtRisk) / scale, -1, _stakes.Cap(weights[i]));
            sides[i] = weights[i] <= negligible ? 0 : vertex[i] > 0 ? 1 : -1;
            stressed += sides[i] > 0 ? caps[i] : 0;
            prices[i] = _stakes.MeanWeight * weights[i] + (sides[i] > 0 ? caps[i] : 0);
        }

        for (int s = _n; s < Cost; s++)
        {
            vertex[s] = s < _n + _d ? _allocation[s - _n] : top - _allocation[s - _n - _d];
            (caps[s], sides[s]) = (double.PositiveInfinity, 1);
        }

        (vertex[Cost], threshold[Cost]) = ((risk.Cost + _stakes.MaxNormPrice * top) / scale, 1 - stressed);
    }

    // At equal shares z, each edge moves them by ±(eⱼ − z): it buys an asset that is not held, or sells one that is.
    private void DescribeEdges(KinkTableau tableau, double scale)
    {
        ReadOnlySpan<double> returns = _sample.Points, losses = Losses;
        double topCost = Game.Largest(_allocation) * _stakes.MaxNormPrice / scale;
        for (int j = 0, d = _d; j < d; j++)
        {
            Span<double> edge = tableau.Row(j);
            double sign = _allocation[j] > 0 ? -1 : 1, factor = -sign / scale;
            for (int i = 0; i < losses.Length; i++)
            {
                edge[i] = factor * (returns[i * d + j] + losses[i]);
            }

            Sums.AddMultiple(-sign, tableau.Vertex[_n..Cost], edge[_n..]);
            edge[_n + j] += sign;
            edge[_n + d + j] -= sign;
            edge[Cost] = Sums.OfProducts(Stress, edge) - sign * topCost;
            tableau.Tight[j] = _allocation[j] > 0 ? _n + d + j : _n + j;
        }
    }

    // The vertex is an allocation, and the multipliers of the kinks are a stress.
    private LongOnlyResult? Certify(KinkTableau tableau, double tolerance, double scale, int pivots)
    {
        Span<double> shares = tableau.Vertex.Slice(_n, _d), rooms = tableau.Vertex.Slice(_n + _d, _d), stress = Stress;
        double top = Game.Largest(shares);
        for (int j = 0; j < _d; j++)
        {
            _allocation[j] = shares[j] <= Rounding ? 0 : rooms[j] <= Rounding ? top : shares[j];
        }

        for (int i = 0; i < _n; i++)
        {
            stress[i] = tableau.Sides[i] > 0 ? tableau.Caps[i] : 0;
        }

        for (int edge = 0; edge <= _d; edge++)
        {
            if (tableau.Tight[edge] is >= 0 and var i && i < _n)
            {
                stress[i] = Math.Clamp(-tableau.Row(edge)[Cost], 0, tableau.Caps[i]);
            }
        }

        if (!(Math.Abs(Sums.Of(stress) - 1) <= 10 * CostRounding(scale) && Math.Abs(Sums.Of(_allocation) - 1) <= tolerance))
        {
            return null;
        }

        Sums.Normalise(stress);
        Sums.Normalise(_allocation);
        MeanCvar risk = Price();
        double upper = risk.Cost + _stakes.MaxNormPrice * Game.Largest(_allocation);
        return upper - LowerBound() <= Stakes.ClosedGap(tolerance, upper, risk.Spread, risk.ValueAtRisk)
            ? new LongOnlyResult(SolveStatus.Optimal, LongOnlyResult.Optimal, _allocation, risk.ValueAtRisk, risk.Cost, pivots)
            : null;
    }

    private double CostRounding(double scale) => Rounding * (1 + _stakes.MeanWeight + _stakes.MaxNormPrice / scale);

    // Sets the losses of the allocation.
    private MeanCvar Price() => MeanCvar.Of(_allocation, _sample, _stakes.Tail, _stakes.MeanWeight, Losses);

    // Sets the assets' costs under the stress, and gives the least cost against them.
    private double LowerBound()
    {
        ReadOnlySpan<double> returns = _sample.Points, weights = _sample.Weights, stress = Stress;
        Array.Clear(_costs);
        for (int i = 0; i < _n; i++)
        {
            Sums.AddMultiple(-stress[i] - _stakes.MeanWeight * weights[i], returns.Slice(i * _d, _d), _costs);
        }

        return _stakes.LeastCost(_costs);
    }
}
