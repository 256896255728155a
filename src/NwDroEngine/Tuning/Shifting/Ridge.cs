using NwDroEngine.Weighting;

namespace NwDroEngine.Tuning;

/// <summary>The solution β = (XᵀX + A)⁻¹XᵀY for a diagonal A that holds one penalty for each group of features.</summary>
/// <remarks>A group whose penalty is infinite is left out. With LLᵀ = XᵀX + A, the inverse of L gives the leverages too.</remarks>
internal sealed class Ridge
{
    private readonly double[] _inverse;

    public Ridge(NormalEquations equations, List<Basis> groups, double[] penalties)
    {
        var features = new List<int>();
        var diagonal = new List<double>();
        for (int g = 0, first = 0; g < groups.Count; first += groups[g++].Size)
        {
            for (int k = 0; k < groups[g].Size && double.IsFinite(penalties[g]); k++)
            {
                features.Add(first + k);
                diagonal.Add(penalties[g]);
            }
        }

        Features = [.. features];
        int p = Features.Length, d = equations.Outcomes.Length;
        _inverse = Invert(Factor(equations, diagonal), p);
        (Coefficients, Variances) = (new double[p * d], new double[p]);
        double[] moments = History.Gather(equations.Moments, d, Features);
        for (int k = 0; k < d; k++)
        {
            double[] right = [.. Enumerable.Range(0, p).Select(a => moments[a * d + k])];
            for (int a = 0; a < p; a++)
            {
                double whitened = Sums.OfProducts(InverseRow(a), right);
                Sums.AddMultiple(whitened, InverseRow(a), Coefficients.AsSpan(k * p));
                Explained += whitened * whitened;
            }
        }

        for (int a = 0; a < p; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                Variances[b] += _inverse[a * p + b] * _inverse[a * p + b];
            }
        }
    }

    /// <summary>The features in use, as positions in the normal equations.</summary>
    public int[] Features { get; }

    /// <summary>β, one outcome after another.</summary>
    public double[] Coefficients { get; }

    /// <summary>The diagonal of (XᵀX + A)⁻¹.</summary>
    public double[] Variances { get; }

    /// <summary>βᵀXᵀY, summed over the outcomes.</summary>
    public double Explained { get; }

    /// <summary>One row of L⁻¹, up to its diagonal.</summary>
    public ReadOnlySpan<double> InverseRow(int a) => _inverse.AsSpan(a * Features.Length, a + 1);

    private static double[] Invert(double[] factor, int p)
    {
        var inverse = new double[p * p];
        for (int a = 0; a < p; a++)
        {
            Span<double> row = inverse.AsSpan(a * p, a + 1);
            row[a] = 1;
            for (int b = 0; b < a; b++)
            {
                Sums.AddMultiple(-factor[a * p + b], inverse.AsSpan(b * p, b + 1), row);
            }

            Sums.Divide(row, factor[a * p + a]);
        }

        return inverse;
    }

    /// <summary>Cholesky by rows. A pivot is at least its penalty in exact arithmetic, so rounding may not take it lower.</summary>
    private double[] Factor(NormalEquations equations, List<double> diagonal)
    {
        int p = Features.Length, stride = equations.FeatureMeans.Length;
        var factor = new double[p * p];
        for (int a = 0; a < p; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                double rest = equations.Gram[Features[a] * stride + Features[b]] -
                    Sums.OfProducts(factor.AsSpan(a * p, b), factor.AsSpan(b * p, b));
                factor[a * p + b] = b < a ? rest / factor[b * p + b] : Math.Sqrt(Math.Max(rest, 0) + diagonal[a]);
            }
        }

        return factor;
    }
}
