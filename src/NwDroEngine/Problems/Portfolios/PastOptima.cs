using System.Numerics;
using NwDroEngine.Weighting;

namespace NwDroEngine.Problems.Portfolios;

/// <summary>An optimal allocation and its value at risk, with the mean returns of the sample that it was found for.</summary>
internal sealed record PastOptimum(double[] Allocation, double ValueAtRisk, double[] MeanReturns);

/// <summary>
/// The last few optima of a chain of solves, and the choice of a start among them. Weights that follow the covariates jump from one
/// period to the next, so an older optimum with similar weights can lie nearer than the latest. Similar weights show in similar means.
/// </summary>
/// <remarks>
/// A dear trade or a turnover limit keeps each optimum near the latest instead. So the one with the nearest mean is chosen only if that
/// choice has lately been the closer of the two to the optimum that followed.
/// </remarks>
internal sealed class PastOptima
{
    // Older ones than this have lost too many rows, and had other holdings, to save pivots.
    private const int Kept = 16;

    // What is left of the lead after each solve.
    private const double Discount = 0.9;

    // The latest comes first.
    private readonly PastOptimum[] _optima;

    // By how much the optima with the nearest means were closer than the latest, in ℓ1, as a discounted sum.
    private readonly double _lead;

    public PastOptima(PastOptimum first)
        : this([first], 0)
    {
    }

    private PastOptima(PastOptimum[] optima, double lead) => (_optima, _lead) = (optima, lead);

    /// <summary>The one whose means are nearest, apart from a return common to all assets. A tie goes to the later.</summary>
    public PastOptimum NearestTo(ReadOnlySpan<double> means)
    {
        (PastOptimum nearest, double least) = (_optima[0], double.PositiveInfinity);
        foreach (PastOptimum optimum in _optima)
        {
            double distance = SquaredSpread(means, optimum.MeanReturns);
            (nearest, least) = distance < least ? (optimum, distance) : (nearest, least);
        }

        return nearest;
    }

    /// <summary>The start for a solve, given the one that is nearest to its means.</summary>
    public PastOptimum Start(PastOptimum nearest) => _lead > 0 ? nearest : _optima[0];

    /// <summary>The same with the optimum of that solve.</summary>
    public PastOptima With(PastOptimum found, PastOptimum nearest)
    {
        var optima = new PastOptimum[Math.Min(_optima.Length + 1, Kept)];
        optima[0] = found;
        Array.Copy(_optima, 0, optima, 1, optima.Length - 1);
        double gain = Sums.OfDistances(found.Allocation, _optima[0].Allocation) - Sums.OfDistances(found.Allocation, nearest.Allocation);
        return new PastOptima(optima, (Discount * _lead) + gain);
    }

    // The sum of squares of the differences about their own mean.
    private static double SquaredSpread(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        ReadOnlySpan<Vector<double>> first = Lanes.Of(left), second = Lanes.Of(right);
        Vector<double> sums = default, squareSums = default;
        for (int v = 0; v < first.Length; v++)
        {
            Vector<double> difference = first[v] - second[v];
            (sums, squareSums) = (sums + difference, squareSums + (difference * difference));
        }

        (double sum, double squares) = (Vector.Sum(sums), Vector.Sum(squareSums));
        for (int j = Lanes.End(left.Length); j < left.Length; j++)
        {
            (sum, squares) = (sum + (left[j] - right[j]), squares + ((left[j] - right[j]) * (left[j] - right[j])));
        }

        return squares - (sum * sum / left.Length);
    }
}
