namespace NwDroEngine;

/// <summary>How the distance between two outcomes is measured. In one dimension all three agree.</summary>
public enum GroundNorm
{
    /// <summary>The sum of the absolute differences.</summary>
    L1,

    /// <summary>The Euclidean distance.</summary>
    L2,

    /// <summary>The largest absolute difference.</summary>
    LInfinity,
}

/// <summary>The distributions to guard against: all those within a Wasserstein distance of the weighted sample.</summary>
public sealed record WassersteinBall
{
    /// <summary>Describes a ball.</summary>
    /// <param name="radius">The distance ε, in the outcomes' units. At 0 the sample is trusted as it is.</param>
    /// <param name="order">The order p, from 1 to infinity. A higher order makes long moves dearer.</param>
    /// <param name="norm">The distance between two outcomes.</param>
    public WassersteinBall(double radius, double order = 1, GroundNorm norm = GroundNorm.L1)
    {
        Radius = radius;
        Order = order;
        Norm = norm;
    }

    /// <summary>The distance ε, in the outcomes' units.</summary>
    public double Radius { get; init => field = Require.NonNegative(value, "radius"); }

    /// <summary>The order p, from 1 to infinity.</summary>
    public double Order { get; init => field = Require.Order(value, "order"); }

    /// <summary>The distance between two outcomes.</summary>
    public GroundNorm Norm
    {
        get;
        init => field = value is >= GroundNorm.L1 and <= GroundNorm.LInfinity
            ? value
            : throw Require.OutOfRange("norm", (int)value, "L1, L2 or LInfinity");
    }

    /// <summary>The exponent q with 1/p + 1/q = 1.</summary>
    internal double ConjugateOrder => 1 + 1 / (Order - 1);

    /// <summary>Whether ‖δ‖ᵖ splits by coordinate, so that separate outcomes can be moved separately.</summary>
    internal bool IsSeparable => Order == Norm switch { GroundNorm.L1 => 1, GroundNorm.L2 => 2, _ => double.PositiveInfinity };

    /// <summary>The dual norm ‖a‖*: the most that aᵀδ gains over a unit of distance.</summary>
    internal double DualNorm(ReadOnlySpan<double> slope) =>
        Length(slope, Norm == GroundNorm.L1 ? GroundNorm.LInfinity : Norm == GroundNorm.L2 ? Norm : GroundNorm.L1);

    /// <summary>The length of a vector under a norm.</summary>
    internal static double Length(ReadOnlySpan<double> vector, GroundNorm norm)
    {
        (double largest, double sum, double squares) = (0, 0, 0);
        foreach (double entry in vector)
        {
            (largest, sum) = (Math.Max(largest, Math.Abs(entry)), sum + Math.Abs(entry));
        }

        // Squares of the entries themselves could overflow or underflow.
        for (int j = 0; j < vector.Length && norm == GroundNorm.L2 && largest > 0; j++)
        {
            squares += vector[j] / largest * (vector[j] / largest);
        }

        return norm == GroundNorm.L1 ? sum : norm == GroundNorm.L2 ? largest * Math.Sqrt(squares) : largest;
    }

    /// <summary>(Σ wᵢ sᵢ^q)^(1/q): how fast the radius raises a cost that has slope sᵢ on a share wᵢ of the mass.</summary>
    internal double MeanSlope(ReadOnlySpan<double> slopes, ReadOnlySpan<double> weights)
    {
        double steepest = 0, sum = 0, q = ConjugateOrder;
        for (int i = 0; i < slopes.Length; i++)
        {
            steepest = weights[i] > 0 ? Math.Max(steepest, slopes[i]) : steepest;
        }

        if (steepest == 0 || Order == 1)
        {
            return steepest;
        }

        for (int i = 0; i < slopes.Length; i++)
        {
            sum += weights[i] > 0 ? weights[i] * Math.Pow(slopes[i] / steepest, q) : 0;
        }

        return steepest * Math.Pow(sum, 1 / q);
    }
}
