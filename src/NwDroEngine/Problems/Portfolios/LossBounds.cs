using System.Numerics;
using NwDroEngine.Weighting;

namespace NwDroEngine.Problems.Portfolios;

/// <summary>
/// Safe screening: upper bounds on the losses of any allocation z, from those of a reference z₀ and no pass over the returns. By the
/// Cauchy-Schwarz inequality, lossᵢ(z) ≤ lossᵢ(z₀) + ‖yᵢ‖·‖z − z₀‖*.
/// </summary>
/// <remarks>
/// Two allocations of one budget differ by shares that sum to 0, so the return that all assets have in common costs them the same. The
/// norm therefore shrinks that direction by a factor δ, and its dual stretches it:
/// <code>
/// ‖y‖² = Σ yⱼ² − (1 − δ²)·(Σ yⱼ)²/d,    ‖Δ‖*² ≤ Σ Δⱼ² + (Σ Δⱼ)²/(δ²·d)
/// </code>
/// The windows of a chain share the arrays and only append to them. An entry depends on its row alone, so threads may race to write it.
/// </remarks>
internal sealed class LossBounds
{
    /// <summary>With fewer assets than this, a loss is as quick to compute as its bound.</summary>
    public const int LeastAssets = 8;

    // δ. The subtraction in ‖y‖² then loses at most six digits.
    private const double CommonShare = 1e-3;

    // For each asset, the relative error of a norm; and that of two losses, which is at most ε·‖y‖·‖z‖₂/δ for each.
    private const double NormRounding = 1e-9, LossRounding = 1e-12;

    // This is added under each root, and is more than the squares that underflow there.
    private const double Underflow = 1e-290;

    // The arrays have room for the window to move by this share of its length before they are copied.
    private const double Spare = 0.25;

    private readonly double[] _reference, _losses;

    // Null until a second solve needs them.
    private readonly double[]? _norms;

    // Where the window begins in the arrays.
    private readonly int _first;

    private LossBounds(double[] reference, double[] losses, double[]? norms, int first) =>
        (_reference, _losses, _norms, _first) = (reference, losses, norms, first);

    /// <summary>Takes an allocation as the reference, with all its losses. Earlier bounds on the same window lend their norms.</summary>
    public static LossBounds Around(double[] shares, ReadOnlySpan<double> losses, LossBounds? earlier) => new(
        shares,
        WithRoom(losses, losses.Length),
        earlier?._norms is { } norms ? WithRoom(norms.AsSpan(earlier._first, losses.Length), losses.Length) : null,
        0);

    /// <summary>The bounds for a window of the same length that lies some rows further on.</summary>
    public LossBounds MovedTo(WeightedSample sample, int step)
    {
        (int n, int first, double[] losses, double[]? norms) = (sample.Count, _first + step, _losses, _norms);
        if (first + n > losses.Length)
        {
            losses = WithRoom(losses.AsSpan(first, n - step), n);
            (norms, first) = (norms is null ? null : WithRoom(norms.AsSpan(first, n - step), n), 0);
        }

        int firstNew = norms is null ? 0 : n - step;
        norms ??= new double[losses.Length];
        for (int i = firstNew; i < n; i++)
        {
            double loss = i < n - step ? losses[first + i] : -Sums.OfProducts(_reference, sample.Point(i)), norm = Norm(sample.Point(i));
            (losses[first + i], norms[first + i]) = double.IsFinite(loss + norm) ? (loss, norm) : (0, double.PositiveInfinity);
        }

        return new LossBounds(_reference, losses, norms, first);
    }

    /// <summary>Writes a bound for each row of the window. None is NaN.</summary>
    public void Write(ReadOnlySpan<double> shares, Span<double> bounds)
    {
        ReadOnlySpan<double> losses = _losses.AsSpan(_first, bounds.Length), norms = _norms.AsSpan(_first, bounds.Length);
        ReadOnlySpan<Vector<double>> loss = Lanes.Of(losses), norm = Lanes.Of(norms);
        Span<Vector<double>> bound = Lanes.Of(bounds);
        double distance = DistanceTo(shares);
        for (int v = 0; v < bound.Length; v++)
        {
            bound[v] = loss[v] + (norm[v] * distance);
        }

        for (int i = Lanes.End(bounds.Length); i < bounds.Length; i++)
        {
            bounds[i] = losses[i] + (norms[i] * distance);
        }
    }

    private static double[] WithRoom(ReadOnlySpan<double> values, int count)
    {
        var copy = new double[count + (int)(Spare * count)];
        values.CopyTo(copy);
        return copy;
    }

    private static double Norm(ReadOnlySpan<double> returns)
    {
        double sum = Sums.Of(returns);
        return Math.Sqrt(Sums.OfSquares(returns) - ((1 - (CommonShare * CommonShare)) * sum * sum / returns.Length) + Underflow);
    }

    // ‖z − z₀‖*, with room for rounding. It is positive, and infinite if it overflows.
    private double DistanceTo(ReadOnlySpan<double> shares)
    {
        (double sum, double squares, int d) = (0, Underflow, shares.Length);
        for (int j = 0; j < shares.Length; j++)
        {
            double move = shares[j] - _reference[j];
            (sum, squares) = (sum + move, squares + (move * move));
        }

        double distance = (Math.Sqrt(squares + (sum * sum / (CommonShare * CommonShare * d))) * (1 + (NormRounding * d))) +
            (LossRounding * d * Math.Sqrt(Sums.OfSquares(shares) + Sums.OfSquares(_reference)));
        return double.IsNaN(distance) ? double.PositiveInfinity : distance;
    }
}
